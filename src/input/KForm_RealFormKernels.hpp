#pragma once

// Complex matrices. A vector holds the real and the imaginary part of each unknown side by side.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// Extracts K (`part` = 0) or B (`part` = 1) from the rows 2 i + part of a real form. `columns` has the new
/// index of each column that holds a real part, and -1 for the others.
Sparse partOfRealForm(const Sparse& whole, int part, const Array<const int>& columns);

/// The real form of a real matrix.
GlobalRows onBothParts(const GlobalRows& A);

/// Counts the rows with a negative principal minor of order 1 or 2, after raising each diagonal entry by
/// singleRounding * (|diagonal| + |scales|). A count of zero does not prove that A is semi-definite. The
/// rows and columns flagged in `isFixed` are left out. The arrays cover the ghosts.
int countIndefiniteRows(const Sparse& A, const Array<const double>& diagonal,
                        const Array<const double>& scales, const Array<const double>& isFixed);

/// Clears the fixed rows and columns of B in place. Their diagonal entry keeps its magnitude, and takes the
/// sign of `real`, the diagonal of K, so that the two cannot cancel in K + B. The flags cover the ghosts.
void separateFixedRows(const Sparse& B, const Array<const double>& real, const Array<const double>& isFixed);

/// Sets A_ii = sum_j |A_ij| wherever A_ii < 0, in place.
void makeNegativeRowsDominant(const Sparse& A);

}  // namespace KForm::Details::Kernels
