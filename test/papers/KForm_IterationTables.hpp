#pragma once

// The tables of iterations in Boonen, Deliége and Vandewalle's report, and in Lai's paper.

#include "driver/KForm_Distribution.hpp"
#include "mesh/KForm_Gallery.hpp"

namespace KForm::Papers {

struct Cost {
  int iterations;  ///< -1 if the solve does not converge.
  /// Lai's measure: the smoothing of one cycle, over one smoothing of the finest level.
  double cycleComplexity;
};

struct IterationCell {
  int published;
  std::function<Cost(const Details::CommPtr&)> measure;
  double publishedComplexity = 0;
};

struct IterationRow {
  std::string name;
  bool isSmall;  ///< Quick enough for a test.
  std::vector<IterationCell> cells;
};

struct IterationTable {
  std::string name;
  std::string title;
  std::vector<std::string> columns;  ///< The first heads the rows' names.
  std::vector<IterationRow> rows;
};

/// Table 1: the method determinant on a uniformly refined triangle, to 1e-12.
IterationTable boonenTable();

/// The three tables of section 5: smoothed reitzinger-schoeberl below the high orders, to 1e-8.
std::vector<IterationTable> laiTables();

}  // namespace KForm::Papers
