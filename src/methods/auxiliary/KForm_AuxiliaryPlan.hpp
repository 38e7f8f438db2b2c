#pragma once

// The plan of the method auto. It maps an edge or face system to auxiliary nodal spaces, the lanes (see
// KForm_LaneProlongator.hpp), and coarsens each lane by smoothed aggregation. A nodal system gets smoothed
// aggregation directly.

#include "muelu/KForm_Plan.hpp"

namespace KForm::Details {

/// False if the input lacks what the lanes need, or has more candidates than they can hold.
bool hasLanePlan(const Cochains& cochains);

Plan lanePlan(const PlanRequest& request);

FactoryTypes laneFactories();

}  // namespace KForm::Details
