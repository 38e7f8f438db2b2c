#pragma once

#include <Teuchos_ParameterList.hpp>

#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

/// Throws on all ranks if any has bad user data in its checked settings, or other settings than rank 0. All
/// take that rank's verbosity.
void agreeOn(Teuchos::ParameterList& settings, const Comm& comm);

}  // namespace KForm::Details
