#pragma once

// All methods and factories by their names. No other file includes more than one method.

#include "input/KForm_Input.hpp"
#include "muelu/KForm_Plan.hpp"

namespace KForm::Details {

/// The first is the default.
std::vector<std::string> methodNames();

/// In the order of their names.
const FactoryTypes& factoryTypes();

/// The method that checked settings ask for.
std::string methodNameIn(const Teuchos::ParameterList& settings);

/// Whether that method takes the mass matrices of "user data".
bool readsMasses(const Teuchos::ParameterList& settings);

/// That method's plan for the input, with the levels of a high order. If "auto" hands over to another method,
/// the plan has that one's name.
Plan planFor(const Teuchos::ParameterList& settings, const Input& input);

/// The CycleMaker of the smoothers and factories.
SmootherPtr innerCycle(const InnerCycle& cycle);

}  // namespace KForm::Details
