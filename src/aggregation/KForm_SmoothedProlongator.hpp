#pragma once

#include "aggregation/KForm_AggregationKernels.hpp"
#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// Smoothed aggregation, lane by lane: P = (I - damping W A) T, where the diagonal W holds the inverse l1
/// norms of A's rows. On each aggregate, the tentative prolongator T equals `candidates`, or 1 if that is
/// empty. If the aggregates are small, A's weak connections are lumped into the diagonal for this step.
///
/// The rows that would fill P^T A P stay those of T; see wouldFill. That is judged by the entries of
/// `finest`, the matrix at the top of the hierarchy, or by those of A if it is null.
TransferPtr smoothedTransfer(const System& A, const Aggregates& aggregates,
                             const Array<const double>& candidates, double damping,
                             const System* finest = nullptr);

}  // namespace KForm::Details
