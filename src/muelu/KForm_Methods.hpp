#pragma once

// Each method as a list of factories, in the form that MueLu's ParameterListInterpreter reads.

#include <Teuchos_ParameterList.hpp>

#include "complex/KForm_Complex.hpp"

namespace KForm::Details {

struct Method {
  std::string name;
  Teuchos::ParameterList list;     ///< With the sublists "Factories" and "Hierarchy".
  std::vector<std::string> notes;  ///< What the user should know about the choices made.
};

const std::vector<std::string>& methodNames();

/// The method's defaults for a system. If "auto" hands over to another method, the result has that one's
/// name.
Method methodFor(const std::string& name, const System& A, const Complex& complex);

}  // namespace KForm::Details
