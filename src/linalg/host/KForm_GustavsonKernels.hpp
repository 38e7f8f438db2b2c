#pragma once

// The host's products, row by row after Gustavson. Each thread has scratch as wide as the matrix.
// KForm_ProductKernels.hpp says what they compute.

#include "linalg/KForm_ProductKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels::Host {

Sparse multiply(const Sparse& A, const Sparse& B, int columns);

Sparse add(const Sparse& A, const Sparse& B, int columns);

}  // namespace KForm::Details::Kernels::Host
