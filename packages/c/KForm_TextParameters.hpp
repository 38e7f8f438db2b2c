#pragma once

// Parameters whose values come as text.

#include <Teuchos_ParameterList.hpp>
#include <string>

namespace KForm::Details {

/// A checked list of that one parameter, with the type that it takes.
Teuchos::ParameterList parameterFromText(const std::string& name, const std::string& value);

/// An error unless KForm has a parameter of that name.
void checkParameterName(const std::string& name);

}  // namespace KForm::Details
