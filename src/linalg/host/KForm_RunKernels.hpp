#pragma once

// A prolongator for several candidates has its entries in runs of consecutive columns, one run for each
// aggregate. Read as lanes, it has a pattern that is as many times shorter.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

struct Runs {
  Sparse lanes;  ///< With a column for each run. Short runs are padded with zeros.
  int count = 0;
  Array<int> firsts;  ///< The first column of each run, and then the number of columns.
};

namespace Kernels {

/// The runs of a matrix of one lane. If they are too short to pay, the matrix itself, without `firsts`.
Runs runsOf(const Sparse& matrix, int columns);

/// The way back, for any matrix whose columns are those runs.
Sparse lanesAsRuns(const Sparse& lanes, const Array<const int>& firsts);

}  // namespace Kernels
}  // namespace KForm::Details
