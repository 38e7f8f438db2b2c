#pragma once

// The plans of the methods csa and reitzinger-schoeberl.

#include "muelu/KForm_Plan.hpp"

namespace KForm::Details {

Plan csaPlan(const PlanRequest& request);

/// cSA without the smoothing of its prolongator.
Plan reitzingerSchoeberlPlan(const PlanRequest& request);

FactoryTypes csaFactories();

}  // namespace KForm::Details
