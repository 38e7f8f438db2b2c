#pragma once

// Complex matrices. A vector holds the real and the imaginary part of each unknown side by side.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// Rows 2 i + `part` of a real form: K for 0, and B for 1. `columns` has the new number of each column that
/// holds a real part, and -1 for the others.
Sparse partOfRealForm(const Sparse& whole, int part, const Array<const int>& columns);

/// y = alpha (K + i B) x + beta y. Both matrices number their columns alike. With beta zero, y is only
/// written.
void applyPairs(const Sparse& K, const Sparse& B, const Array<const double>& x, const Array<double>& y,
                double alpha, double beta);

/// How many rows have a principal minor of order 1 or 2 that is negative beyond the rounding of a matrix with
/// the diagonal `scales`. Both arrays cover the ghosts.
int countIndefiniteRows(const Sparse& A, const Array<const double>& diagonal,
                        const Array<const double>& scales);

/// Gives each row whose diagonal entry is negative the sum of its magnitudes there.
void makeNegativeRowsDominant(const Sparse& A);

}  // namespace KForm::Details::Kernels
