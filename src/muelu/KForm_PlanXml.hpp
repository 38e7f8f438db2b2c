#pragma once

// A plan and the user's settings, as the lists "Factories" and "Hierarchy" that MueLu's
// ParameterListInterpreter reads:
//
//   1. Each planned factory becomes a list under its label. A parameter at the top of the settings goes to
//      every factory that has it. The user's "Factories" then change or replace those, label by label.
//   2. Each planned level becomes a list, unless the user's "Hierarchy" has levels of its own.
//   3. If one of MueLu's own factories may read a level, "packed" becomes false in every factory.

#include "muelu/KForm_Plan.hpp"

namespace KForm::Details {

/// The parameters at the top of the settings that go to "Hierarchy".
Teuchos::ParameterList hierarchySettings();

struct PlanXml {
  Teuchos::ParameterList list;
  std::vector<std::string> unused;  ///< The parameters that nothing in the list has taken.
};

/// `settings` are checked, and hold only the two lists and the parameters of factories and of the hierarchy.
PlanXml xmlOfPlan(const Plan& plan, const Teuchos::ParameterList& settings, const FactoryTypes& types,
                  int ranks);

/// Whether the list "Hierarchy" asks for a V-cycle, or for a W-cycle on all levels.
bool hasUniformCycle(const Teuchos::ParameterList& hierarchy);

}  // namespace KForm::Details
