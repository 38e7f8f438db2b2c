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

struct OrderLevels {
  int order;  ///< The highest of a hierarchical basis, and 0 for any other basis.
  std::string coarsening;
  std::string smoother;
};

/// Puts the levels of high order above a method's own. `name` is the method that the user asked for.
void addOrderLevels(const std::string& name, const OrderLevels& levels, Method& method);

}  // namespace KForm::Details
