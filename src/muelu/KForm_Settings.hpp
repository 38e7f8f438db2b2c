#pragma once

// From the user's parameters to the list of factories that MueLu gets.

#include "input/KForm_Input.hpp"
#include "muelu/KForm_Methods.hpp"

namespace KForm::Details {

/// The parameters that createSolver reads. createPreconditioner passes over them.
Teuchos::ParameterList solverSettings();

/// The parameters of createPreconditioner: a few of its own, and those of all KForm's factories.
Teuchos::ParameterList validSettings();

/// The parameters that the user gave, checked and in their standard spelling.
Teuchos::ParameterList checkedSettings(const Teuchos::ParameterList& given);

/// The same on all ranks, which must agree. A mistake on any is an error on all.
Teuchos::ParameterList checkedSettings(const Teuchos::ParameterList& given, const Comm& comm);

/// The checked parameters of a Teuchos parameter list in XML. Errors name its source.
Teuchos::ParameterList settingsInXml(const std::string& xml, const std::string& source);

std::string methodNameIn(const Teuchos::ParameterList& settings);

/// The matrix and the user data of checked settings, checked in turn.
Input inputOf(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& settings);

/// The method that checked settings ask for. A factory's parameter at the top of the settings goes to every
/// factory of the method that has it. Then their "Factories" and "Hierarchy" are laid over the method's.
Method configuredMethod(const Teuchos::ParameterList& settings, const Input& input);

}  // namespace KForm::Details
