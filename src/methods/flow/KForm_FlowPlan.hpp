#pragma once

// The plan of the method flow.

#include "muelu/KForm_Plan.hpp"

namespace KForm::Details {

/// An error unless the gradient is that of a graph.
Plan flowPlan(const PlanRequest& request);

FactoryTypes flowFactories();

}  // namespace KForm::Details
