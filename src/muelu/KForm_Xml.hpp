#pragma once

// Reads and writes Teuchos's XML so that numbers mean the same in every locale. Teuchos itself follows the
// program's C and C++ locales, and the C++ locale cannot be changed for one thread alone.

#include <Teuchos_ParameterList.hpp>
#include <string>

namespace KForm::Details {

/// Throws an Error for a malformed number, and Teuchos's exceptions for all else.
Teuchos::ParameterList listInXml(std::string xml);

/// A list of plain values as XML for people to edit: without Teuchos's ids, flags and validators.
std::string xmlOf(const Teuchos::ParameterList& list);

}  // namespace KForm::Details
