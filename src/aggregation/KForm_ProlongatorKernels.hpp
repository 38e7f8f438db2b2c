#pragma once

// The smoothing of a tentative prolongator, lane by lane.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// Overwrites `product`, which holds A T, with T - damping W A T. W is diagonal, with
/// W_ii = 1 / max(sum_j |a_ij|, diagonal(i)), or zero for a zero row. The spectral radius of W A is at most
/// 1, so no eigenvalue has to be estimated. T has at most one entry in a row.
///
/// With one lane, a node in no aggregate, such as a hub's leaf, takes a whole step, damping W_ii = 1 /
/// diagonal(i). Its row of P then solves its equation, and keeps the constant.
void jacobiStep(const Sparse& A, const Array<const double>& diagonal, const Sparse& T, double damping,
                const Sparse& product);

/// A without the entries whose strength is at most `share` times the largest in their row. They are added to
/// the diagonal, so the row sums stay the same. If the new diagonal is not positive in some lane, the whole
/// row is zero in that lane.
Sparse filtered(const Sparse& A, const Array<const float>& strengths, float share);

}  // namespace KForm::Details::Kernels
