#pragma once

// The rows of the tables in Bell's thesis, and how KForm's are measured.

#include "driver/KForm_Distribution.hpp"
#include "mesh/KForm_Gallery.hpp"

namespace KForm::Papers {

using namespace Details;

struct Figures {
  long long unknowns = 0;
  double convergence = 0;
  double workPerDigit = 0;
  double complexity = 0;
  int levels = 0;
};

struct Row {
  std::string system;  ///< As --system and --form name it.
  int form;
  std::string mesh;
  Figures published;
};

struct PublishedTable {
  std::string name;
  std::string title;
  std::string method;
  std::vector<Row> rows;
};

/// Tables 4.1 to 4.3, 5.1 to 5.4 and 5.6. The unstructured meshes stand in for the thesis's own.
const std::vector<PublishedTable>& publishedTables();

/// Table 4.4. Its work per digit counts the Krylov solver too, so it is left out.
struct DegreeRow {
  int form;
  std::string mesh;
  int degree;
  double percentZero;
  double convergence;
  double complexity;
};

const std::vector<DegreeRow>& degreeTable();

struct Measured : Figures {
  bool converged = false;
  int iterations = 0;
  double setupBytes = 0;    ///< At the peak.
  double setupSeconds = 0;  ///< Of this rank's processor time, which other programs hardly change.
  double solveSeconds = 0;
};

/// As in the thesis: a random guess and a zero right side, to 1e-10, with CG for cSA and MINRES for kSA.
Measured measure(const Problem& problem, const Teuchos::ParameterList& parameters);

/// The share of rows in which cSA's first prolongator is zero, in per cent.
double percentZeroRows(const Problem& problem, int degree);

/// Assembles on rank 0.
Problem problemOn(const Mesh& mesh, const std::string& system, int form, const CommPtr& comm);

}  // namespace KForm::Papers
