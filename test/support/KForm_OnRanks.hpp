#pragma once

// What the tests on several ranks share. Every rank builds the same host data and checks the same results.

#include "KForm.hpp"
#include "KForm_Solver.hpp"
#include "driver/KForm_Distribution.hpp"
#include "linalg/KForm_System.hpp"
#include "mesh/KForm_Gallery.hpp"
#include "solvers/KForm_Krylov.hpp"
#include "support/KForm_Expectations.hpp"
#include "support/KForm_Iterations.hpp"

namespace KForm::Testing {

CommPtr world();

/// This rank by itself.
CommPtr alone();

/// Consecutive ranges of random lengths, some of them empty.
MapPtr randomRanges(int size, std::mt19937& generator);

/// Each index on a random rank.
MapPtr randomOwners(int size, std::mt19937& generator);

Matrix matrixOn(const HostMatrix& host, const MapPtr& rows, const MapPtr& columns);
SystemPtr systemOn(const HostMatrix& host, const MapPtr& rows);

/// The whole, on every rank.
Table everywhere(const MultiVector& vectors);
Table everywhere(const Operator& matrix);
Table everywhere(const Matrix& matrix);
Table everywhere(const Field& field, const MapPtr& cells);

Table appliedTo(const Operator& M, const Table& input);

/// The matrix of a linear map between vectors on the map.
Table matrixOf(const MapPtr& map, const std::function<void(const MultiVector&, MultiVector&)>& apply);

/// Whether Cholesky's factorisation of a symmetric table meets only positive pivots.
bool isPositiveDefinite(Table A);

struct SolveOptions {
  std::string solver = "auto";
  double tolerance = 1e-8;
  int maxIterations = 1000;
};

struct Solution {
  KForm::Outcome outcome;
  Summary summary;
  Table x;
  double residual = 0;  ///< Computed on the host, apart from the solver.
};

/// By createSolver, from a zero guess. If it converges, its iterations are held to their bound.
Solution solved(const HostProblem& host, const Table& b, const Teuchos::ParameterList& parameters = {},
                const SolveOptions& options = {}, const CommPtr& comm = world());

/// The problem reaches a true residual of 1e-8 for its default right side, within the bound on its
/// iterations.
testing::AssertionResult solves(const HostProblem& host, const Teuchos::ParameterList& parameters = {});

/// Whether a note of the outcome holds the phrase.
bool hasNote(const KForm::Outcome& outcome, const std::string& phrase);

}  // namespace KForm::Testing
