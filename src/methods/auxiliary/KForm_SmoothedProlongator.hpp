#pragma once

#include "aggregation/KForm_AggregationKernels.hpp"
#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// Smoothed aggregation, lane by lane: one damped l1-Jacobi step on the piecewise constant prolongator or,
/// if there are candidates, on the one that reproduces them.
TransferPtr smoothedTransfer(const System& A, const Aggregates& aggregates,
                             const Array<const double>& candidates, double damping);

}  // namespace KForm::Details
