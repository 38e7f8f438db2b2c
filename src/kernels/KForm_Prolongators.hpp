#pragma once

// The two steps of smoothed aggregation's prolongator, lane by lane.

#include "kernels/KForm_Aggregation.hpp"

namespace KForm::Details::Kernels {

/// Row i has one entry, in the column of its aggregate: its candidate (1 if there are none), or zero in the
/// lanes whose diagonal is.
Sparse tentativeProlongator(const Aggregates& aggregates, const Array<const double>& diagonal, int lanes,
                            const Array<const double>& candidates);

/// Turns the product A T into T - damping W A T, where W inverts the l1 norms of A's rows. The spectral
/// radius of W A is at most 1, so no eigenvalue has to be estimated.
void jacobiStep(const Sparse& A, const Sparse& T, double damping, const Sparse& product);

/// A without the entries below `share` of their row's largest strength. The diagonal takes them over, so the
/// row sums stay. A lane whose diagonal does not stay positive loses its row.
Sparse filtered(const Sparse& A, const Array<const float>& strengths, float share);

}  // namespace KForm::Details::Kernels
