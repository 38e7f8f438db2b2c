#pragma once

// All methods and factories by their names. Outside src/methods, only the catalogue includes a method's
// headers.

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

/// That method's plan for the input. For a high order, the levels that lower the order come first. If "auto"
/// hands over to another method, the plan has that method's name.
Plan planFor(const Teuchos::ParameterList& settings, const Input& input);

/// Sets up a kSA cycle that runs within a smoother or a search. The factories get this function as their
/// CycleMaker.
SmootherPtr innerCycle(const InnerCycle& cycle);

}  // namespace KForm::Details
