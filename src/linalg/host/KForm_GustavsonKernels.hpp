#pragma once

// The host's products, row by row after Gustavson. Each thread has scratch as wide as the matrix.
// KForm_ProductKernels.hpp says what they compute.

#include "linalg/KForm_ProductKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels::Host {

Sparse multiply(const Sparse& A, const Sparse& B, int columns);

/// Unless P is wide, one row of R A exists at a time, and no intermediate matrix is stored.
Sparse multiply(const Sparse& R, const Sparse& A, const Sparse& P, int columns);

void multiplyOnPattern(const Sparse& A, const Sparse& B, int columns, const Array<double>& values);

Sparse add(const Sparse& A, const Sparse& B, int columns);

}  // namespace KForm::Details::Kernels::Host
