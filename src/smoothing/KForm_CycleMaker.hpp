#pragma once

#include <functional>

#include "aggregation/KForm_AggregationKernels.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// Sets up a kSA cycle on A, from the candidates and the aggregates of its finest level. The layer of the
/// hierarchies provides it, for smoothers and searches that run a cycle of their own.
using CycleMaker =
    std::function<SmootherPtr(const SystemPtr& A, const Field& candidates, const Aggregates& aggregates)>;

/// Such a cycle ends on a level of at most so many unknowns.
inline constexpr int innerCoarseSize = 200;

}  // namespace KForm::Details
