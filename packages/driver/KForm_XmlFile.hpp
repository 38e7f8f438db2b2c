#pragma once

#include <Teuchos_ParameterList.hpp>

#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

/// Reads KForm's parameters on rank 0, and checks their names and values on all ranks.
Teuchos::ParameterList readXmlFile(const std::string& path, const Comm& comm);

}  // namespace KForm::Details
