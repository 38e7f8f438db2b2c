#pragma once

// The host's Galerkin product R A P, with R = left^T and P = right. Each row of R A is summed in scratch and
// at once multiplied by P, so no intermediate matrix is stored. For a wide prolongator of one lane, eight
// overlapping rows of R are processed together, as lanes.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels::Host {

/// As Kernels::galerkinProduct.
Sparse galerkinProduct(const Sparse& left, int rows, const Sparse& A, const Sparse& right, int columns);

}  // namespace KForm::Details::Kernels::Host
