#pragma once

// The list "user data", whose entries are Tpetra or Xpetra objects.

#include <Teuchos_ParameterList.hpp>

#include "input/KForm_UserData.hpp"

namespace KForm::Details {

/// A list in "user data" of another preconditioner's settings, which the summary is to name as unused.
inline constexpr const char* unusedSettings = "Unused settings";

/// Whether KForm, RefMaxwell or Maxwell1 takes an input of that name.
bool isUserDataName(const std::string& name);

/// Declares "user data", and the parameters that say what kind of system it belongs to.
void declareUserData(Teuchos::ParameterList& valid);

/// Reads them from checked settings.
UserData userDataOf(const Teuchos::ParameterList& settings);

}  // namespace KForm::Details
