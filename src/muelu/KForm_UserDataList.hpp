#pragma once

// The list "user data", whose entries are Tpetra or Xpetra objects.

#include <Teuchos_ParameterList.hpp>

#include "input/KForm_UserData.hpp"

namespace KForm::Details {

/// The name of a sublist of "user data" that holds settings meant for another preconditioner. The summary
/// reports them as unused.
inline constexpr const char* unusedSettings = "Unused settings";

/// Whether KForm, RefMaxwell or Maxwell1 takes an input of that name.
bool isUserDataName(const std::string& name);

/// Declares "user data", and the parameters that say what kind of system it belongs to.
void declareUserData(Teuchos::ParameterList& valid);

/// Reads "user data" and those parameters from checked settings.
UserData userDataOf(const Teuchos::ParameterList& settings);

}  // namespace KForm::Details
