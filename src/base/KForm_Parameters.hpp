#pragma once

// Checking a user's parameters against a list of the valid ones.

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

#include "base/KForm_Context.hpp"

namespace KForm::Details {

/// Declares a parameter that takes one of a few words. The first is the default.
void declareChoice(Teuchos::ParameterList& valid, const std::string& name,
                   const std::vector<std::string>& choices, const std::string& description);

/// Declares a number in [least, most], with `value` as its default.
template <class Number>
void declareNumber(Teuchos::ParameterList& valid, const std::string& name, Number value, Number least,
                   Number most, const std::string& description);

/// The given parameters, checked, with defaults for the rest. Sublists are passed on unread. An int may stand
/// for a double. A choice is matched regardless of letter case, blanks and underscores. `owner` names the
/// list in errors.
Teuchos::ParameterList validated(const Teuchos::ParameterList& given, const Teuchos::ParameterList& valid,
                                 const std::string& owner);

/// The entries of `checked` whose names are in `given`, that is, without the defaults.
Teuchos::ParameterList onlyGiven(const Teuchos::ParameterList& checked, const Teuchos::ParameterList& given);

/// The value of a choice in checked parameters, or "auto" if they lack it.
std::string choiceIn(const Teuchos::ParameterList& parameters, const std::string& name);

std::vector<std::string> namesIn(const Teuchos::ParameterList& list);

/// The entry as a pointer to Base, if it holds an RCP<C> or RCP<const C> for a C among the Classes. Null
/// otherwise.
template <class Base, class... Classes>
Teuchos::RCP<const Base> pointerIn(const Teuchos::ParameterEntry& entry) {
  Teuchos::RCP<const Base> found;
  const auto tryAs = [&](auto none) {
    if (entry.isType<decltype(none)>()) found = Teuchos::getValue<decltype(none)>(entry);
  };
  ((tryAs(Teuchos::RCP<Classes>()), tryAs(Teuchos::RCP<const Classes>())), ...);
  return found;
}

/// Whether the entry is such an RCP, and null.
template <class... Classes>
bool isNullPointer(const Teuchos::ParameterEntry& entry) {
  return (((entry.isType<Teuchos::RCP<Classes>>() || entry.isType<Teuchos::RCP<const Classes>>()) &&
           pointerIn<Classes, Classes>(entry).is_null()) ||
          ...);
}

/// Declares "kernels".
void declareKernelPath(Teuchos::ParameterList& valid);
/// The entry of "user data" by which an adapter hands in a Checkpoint.
inline constexpr const char* checkpointEntry = "Checkpoint";

/// `outer`, with the path of the parameter "kernels" unless that is "auto", and with any checkpoint from
/// "user data". The parameters must be checked.
Context contextIn(const Teuchos::ParameterList& parameters, Context outer = defaultContext());

}  // namespace KForm::Details
