#pragma once

#include <Teuchos_ParameterList.hpp>

#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

/// Throws on all ranks if a rank has bad user data in its checked settings, or if its settings differ from
/// those of rank 0. Only the verbosity may differ: all ranks take that of rank 0.
void agreeOn(Teuchos::ParameterList& settings, const Comm& comm);

}  // namespace KForm::Details
