#pragma once

// The plans of the methods ksa and adaptive-ksa.

#include "muelu/KForm_Plan.hpp"

namespace KForm::Details {

Plan ksaPlan(const PlanRequest& request);
Plan adaptiveKsaPlan(const PlanRequest& request);

/// The plan of ksa for an inner cycle. The finest level must hold the cycle's "Aggregates".
Plan innerKsaPlan(const PlanRequest& request, const InnerCycle& cycle);

FactoryTypes ksaFactories();

}  // namespace KForm::Details
