#pragma once

#include <Teuchos_ParameterList.hpp>

#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

/// Reads KForm's parameters on rank 0, and checks their names and values on all ranks.
Teuchos::ParameterList readXmlFile(const std::string& path, const Comm& comm);

/// A list of plain values as XML for people to edit: without Teuchos's ids, flags and validators.
std::string xmlOf(const Teuchos::ParameterList& list);

}  // namespace KForm::Details
