#pragma once

#include "distributed/KForm_System.hpp"
#include "kernels/KForm_Aggregation.hpp"

namespace KForm::Details {

/// Aggregates a system's rows along connections of at least the given strength. No aggregate spans ranks.
Aggregates standardAggregates(const System& A, double threshold);

}  // namespace KForm::Details
