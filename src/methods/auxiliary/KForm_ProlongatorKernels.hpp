#pragma once

// The smoothing of a tentative prolongator, lane by lane.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// Turns the product A T into T - damping W A T, where W inverts the l1 norms of A's rows, or `leastNorms`
/// where those are larger. The spectral radius of W A is at most 1, so no eigenvalue has to be estimated.
void jacobiStep(const Sparse& A, const Array<const double>& leastNorms, const Sparse& T, double damping,
                const Sparse& product);

/// A without the entries below `share` of their row's largest strength. The diagonal takes them over, so the
/// row sums stay. A lane whose diagonal does not stay positive loses its row.
Sparse filtered(const Sparse& A, const Array<const float>& strengths, float share);

}  // namespace KForm::Details::Kernels
