#pragma once

// The user's parameters. Once they are checked, they are called settings.

#include <Teuchos_ParameterList.hpp>

#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

/// The parameters that only createSolver reads. createPreconditioner accepts and ignores them.
Teuchos::ParameterList solverSettings();

/// The same for findModes.
Teuchos::ParameterList modeSettings();

/// The parameters of createPreconditioner: a few of its own, and those of all KForm's factories.
Teuchos::ParameterList validSettings();

/// The parameters that the user gave, checked and in their standard spelling.
Teuchos::ParameterList checkedSettings(const Teuchos::ParameterList& given);

/// As above, but collective: it throws on all ranks if one has a mistake, or if the ranks' settings differ.
Teuchos::ParameterList checkedSettings(const Teuchos::ParameterList& given, const Comm& comm);

/// The checked parameters of a Teuchos parameter list in XML. Errors name `source`, such as the file.
Teuchos::ParameterList settingsInXml(const std::string& xml, const std::string& source);

/// The part of the settings that xmlOfPlan lays over a plan.
Teuchos::ParameterList settingsOfPlan(Teuchos::ParameterList settings);

/// The plain values that describe the system and choose the method. Saved XML holds them beside the
/// factories.
Teuchos::ParameterList settingsOfSystem(const Teuchos::ParameterList& settings);

}  // namespace KForm::Details
