#pragma once

// The host's Galerkin product. One row of R A exists at a time, and no intermediate matrix is stored.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels::Host {

/// As Kernels::galerkinProduct.
Sparse galerkinProduct(const Sparse& left, int rows, const Sparse& A, const Sparse& right, int columns);

}  // namespace KForm::Details::Kernels::Host
