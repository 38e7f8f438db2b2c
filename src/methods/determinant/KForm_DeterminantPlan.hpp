#pragma once

// The plan of the method determinant.

#include "muelu/KForm_Plan.hpp"

namespace KForm::Details {

/// An error unless the complex is simplicial.
Plan determinantPlan(const PlanRequest& request);

FactoryTypes determinantFactories();

}  // namespace KForm::Details
