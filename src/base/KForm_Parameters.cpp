#include "base/KForm_Parameters.hpp"

#include <Teuchos_StandardParameterEntryValidators.hpp>
#include <algorithm>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

using Teuchos::ParameterEntry;

std::string typeOf(const ParameterEntry& entry) {
  return entry.isList() ? "ParameterList" : entry.getAny(false).typeName();
}

template <class Number>
void checkBounds(const ParameterEntry& entry, const ParameterEntry& valid, const Message& subject) {
  const auto bounds =
      Teuchos::rcp_dynamic_cast<const Teuchos::EnhancedNumberValidator<Number>>(valid.validator());
  if (bounds.is_null()) return;
  const auto value = Teuchos::getValue<Number>(entry);
  if (value >= bounds->getMin() && value <= bounds->getMax()) return;
  fail(subject.fault, subject, " is ", value, ". Give a value from ", bounds->getMin(), " to ",
       bounds->getMax(), ".");
}

std::string checkedChoice(const std::string& word, const ParameterEntry& valid, const Message& subject) {
  const std::vector<std::string> choices = valid.validator()->validStringValues()->toVector();
  const auto letters = [](std::string name) {
    name.erase(std::remove_if(name.begin(), name.end(), [](char c) { return c == ' ' || c == '_'; }),
               name.end());
    return lowerCase(name);
  };
  for (const auto& choice : choices) {
    if (letters(choice) == letters(word)) return choice;
  }
  fail(subject.fault, subject, " cannot be \"", word, "\". Did you mean \"", nearest(word, choices),
       "\"? It takes ", listed(choices, "or"), ".");
}

ParameterEntry checked(ParameterEntry entry, const ParameterEntry& valid, const Message& subject) {
  if (valid.isType<double>() && entry.isType<int>()) {
    entry = ParameterEntry(static_cast<double>(Teuchos::getValue<int>(entry)));
  }
  if (typeOf(entry) != typeOf(valid)) {
    fail(subject.fault, subject, " has the type ", typeOf(entry), ". Give it the type ", typeOf(valid), ".");
  }
  checkBounds<int>(entry, valid, subject);
  checkBounds<double>(entry, valid, subject);
  if (entry.isType<std::string>() && !valid.validator().is_null()) {
    return ParameterEntry(checkedChoice(Teuchos::getValue<std::string>(entry), valid, subject));
  }
  return entry;
}

}  // namespace

void declareChoice(Teuchos::ParameterList& valid, const std::string& name,
                   const std::vector<std::string>& choices, const std::string& description) {
  valid.set(name, choices.front(), description,
            Teuchos::rcp(new Teuchos::StringValidator(Teuchos::Array<std::string>(choices))));
}

template <class Number>
void declareNumber(Teuchos::ParameterList& valid, const std::string& name, Number value, Number least,
                   Number most, const std::string& description) {
  valid.set(name, value, description,
            Teuchos::rcp(new Teuchos::EnhancedNumberValidator<Number>(least, most)));
}

template void declareNumber(Teuchos::ParameterList&, const std::string&, int, int, int, const std::string&);
template void declareNumber(Teuchos::ParameterList&, const std::string&, double, double, double,
                            const std::string&);

Teuchos::ParameterList validated(const Teuchos::ParameterList& given, const Teuchos::ParameterList& valid,
                                 const std::string& owner) {
  for (const auto& name : namesIn(given)) {
    if (valid.isParameter(name)) continue;
    fail({Code::Parameter, name}, owner, " has no parameter \"", name, "\". Did you mean \"",
         nearest(name, namesIn(valid)), "\"?");
  }
  Teuchos::ParameterList result(given.name());
  for (const auto& name : namesIn(valid)) {
    const ParameterEntry& fallback = valid.getEntry(name);
    const Message subject =
        refusal({Code::Parameter, name}, "The parameter ", quotedTerm(name), " of ", owner);
    result.setEntry(name,
                    given.isParameter(name) ? checked(given.getEntry(name), fallback, subject) : fallback);
  }
  return result;
}

Teuchos::ParameterList onlyGiven(const Teuchos::ParameterList& checked, const Teuchos::ParameterList& given) {
  Teuchos::ParameterList result;
  for (const auto& name : namesIn(given)) result.setEntry(name, checked.getEntry(name));
  return result;
}

std::string choiceIn(const Teuchos::ParameterList& parameters, const std::string& name) {
  return parameters.isParameter(name) ? parameters.get<std::string>(name) : "auto";
}

std::vector<std::string> namesIn(const Teuchos::ParameterList& list) {
  std::vector<std::string> names;
  for (auto entry = list.begin(); entry != list.end(); ++entry) names.push_back(list.name(entry));
  return names;
}

void declareKernelPath(Teuchos::ParameterList& valid) {
  declareChoice(valid, "kernels", {"auto", "host", "device"},
                "Whose algorithms run. \"auto\" follows KFORM_KERNELS or the execution space; \"device\" "
                "works on a CPU too.");
}

Context contextIn(const Teuchos::ParameterList& parameters, Context outer) {
  const std::string choice = choiceIn(parameters, "kernels");
  if (choice != "auto") outer.path = choice == "host" ? KernelPath::Host : KernelPath::Device;
  using CheckpointPtr = Teuchos::RCP<const Checkpoint>;
  if (parameters.isSublist("user data") &&
      parameters.sublist("user data").isType<CheckpointPtr>(checkpointEntry))
    outer.checkpoint = *parameters.sublist("user data").get<CheckpointPtr>(checkpointEntry);
  return outer;
}

}  // namespace KForm::Details
