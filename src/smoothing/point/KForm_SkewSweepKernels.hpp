#pragma once

// Gauss-Seidel on an unsymmetric matrix A = H + W, with H symmetric and W skew. Each thread sweeps one block
// of rows, and sees the x from before the sweep in the other blocks and ranks.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// For each unknown, sum_j |a_ij| sqrt(d_i / d_j), which scales as the diagonal d does. With `blocks`, the
/// sum goes only over the columns outside the row's block. The diagonal covers the ghosts.
Array<double> couplingSums(const Sparse& A, const Array<const double>& diagonal,
                           const Blocks* blocks = nullptr);

/// 1 / d, with d raised where a sweep would diverge: to the couplings in W, and then to its mean with the
/// outer ones if those exceed it. Zero where d is.
Array<double> raisedInverses(const Array<const double>& diagonal, const Array<const double>& skewSums,
                             const Array<const double>& outerSums);

/// x_i += inverses_i (b - A x)_i for one row after another. `before` is a copy of x that covers the ghosts.
void sweepRows(const Sparse& A, Blocks blocks, bool isForward, const Array<const double>& inverses,
               const Array<const double>& b, const Array<const double>& before, const Array<double>& x);

}  // namespace KForm::Details::Kernels
