#pragma once

#include <functional>

#include "aggregation/KForm_AggregationKernels.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// The most unknowns on the coarsest level of an inner cycle.
inline constexpr int innerCoarseSize = 200;

/// A kSA cycle that runs within a smoother or a search.
struct InnerCycle {
  SystemPtr A;
  Field candidates;
  Aggregates aggregates;                ///< Of the finest level.
  std::optional<int> firstDegree = {};  ///< In place of the default of "ksa: first degree".
  NullSpaceTolerance coarsestTolerance = {};
};

/// Sets such a cycle up. The layer that builds hierarchies hands this function down to those that need it.
using CycleMaker = std::function<SmootherPtr(const InnerCycle&)>;

}  // namespace KForm::Details
