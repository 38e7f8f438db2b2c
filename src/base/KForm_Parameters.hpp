#pragma once

// Checking a user's parameters against a list of the valid ones.

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

namespace KForm::Details {

/// Declares a parameter that takes one of a few words. The first is the default.
void declareChoice(Teuchos::ParameterList& valid, const std::string& name,
                   const std::vector<std::string>& choices, const std::string& description);

/// Declares a number that lies between two bounds, or on one.
template <class Number>
void declareNumber(Teuchos::ParameterList& valid, const std::string& name, Number value, Number least,
                   Number most, const std::string& description);

/// The given parameters, checked, with defaults for the rest. Sublists are passed on unread. A whole number
/// may stand for a real one, and the letter case of a choice is free. `owner` names the list in errors.
Teuchos::ParameterList validated(const Teuchos::ParameterList& given, const Teuchos::ParameterList& valid,
                                 const std::string& owner);

/// Those of the checked parameters that were given.
Teuchos::ParameterList onlyGiven(const Teuchos::ParameterList& checked, const Teuchos::ParameterList& given);

std::vector<std::string> namesIn(const Teuchos::ParameterList& list);

}  // namespace KForm::Details
