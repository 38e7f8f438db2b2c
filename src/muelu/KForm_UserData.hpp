#pragma once

// The list "user data", whose entries are Tpetra or Xpetra objects.

#include <Teuchos_ParameterList.hpp>

#include "complex/KForm_Complex.hpp"

namespace KForm::Details {

/// Reads "user data" and "form degree" from checked settings.
UserData userDataOf(const Teuchos::ParameterList& settings);

}  // namespace KForm::Details
