#pragma once

#include <functional>

#include "aggregation/KForm_AggregationKernels.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// Sets up a kSA cycle on A, from the candidates and the aggregates of its finest level. Smoothers and
/// searches that run an inner cycle get this callback from the layer that builds hierarchies, which they
/// cannot include.
using CycleMaker =
    std::function<SmootherPtr(const SystemPtr& A, const Field& candidates, const Aggregates& aggregates)>;

/// The most unknowns on the coarsest level of an inner cycle.
inline constexpr int innerCoarseSize = 200;

}  // namespace KForm::Details
