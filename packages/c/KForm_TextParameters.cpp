#include "c/KForm_TextParameters.hpp"

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "c/KForm_Adapters.hpp"
#include "preconditioners/KForm_Settings.hpp"

namespace KForm::Details {
namespace {

template <class Number>
Number numberIn(const std::string& value, const std::string& name, const char* kind) {
  std::istringstream stream(value);
  stream.imbue(std::locale::classic());
  Number number = 0;
  if (!(stream >> number) || !(stream >> std::ws).eof())
    fail({Code::Parameter, name}, "The parameter \"", name, "\" cannot be \"", value, "\". Give it ", kind,
         ".");
  return number;
}

bool truthIn(const std::string& value, const std::string& name) {
  const std::string word = lowerCase(value);
  if (word != "true" && word != "false" && word != "1" && word != "0")
    fail({Code::Parameter, name}, "The parameter \"", name, "\" cannot be \"", value,
         "\". Give it true or false.");
  return word == "true" || word == "1";
}

Teuchos::ParameterEntry validEntry(const std::string& name) {
  const Teuchos::ParameterList valid = validSettings();
  if (!valid.isParameter(name))
    fail({Code::Parameter, name}, "KForm has no parameter \"", name, "\". Did you mean \"",
         nearest(name, namesIn(valid)), "\"?");
  return valid.getEntry(name);
}

}  // namespace

Teuchos::ParameterList parameterFromText(const std::string& name, const std::string& value) {
  const Teuchos::ParameterEntry valid = validEntry(name);
  Teuchos::ParameterList list;
  if (valid.isList())
    fail({Code::Parameter, name}, "The parameter \"", name, "\" is a list. Give it in XML.");
  if (valid.isType<int>()) list.set(name, numberIn<int>(value, name, "a whole number"));
  if (valid.isType<double>()) list.set(name, numberIn<double>(value, name, "a number"));
  if (valid.isType<bool>()) list.set(name, truthIn(value, name));
  if (!list.isParameter(name)) list.set(name, value);
  return checkedSettings(list);
}

void checkParameterName(const std::string& name) { validEntry(name); }

std::vector<PlainParameter> plainParameters() {
  const Teuchos::ParameterList valid = validSettings();
  std::vector<PlainParameter> parameters;
  for (const auto& name : namesIn(valid)) {
    const auto& entry = valid.getEntry(name);
    if (entry.isList()) continue;
    parameters.push_back(
        {name, entry.docString(), text(std::boolalpha, entry.getAny(false)), entry.isType<bool>()});
  }
  return parameters;
}

}  // namespace KForm::Details
