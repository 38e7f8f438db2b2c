#include "muelu/KForm_Xml.hpp"

#include <Teuchos_ParameterEntryXMLConverterDB.hpp>
#include <Teuchos_StringInputSource.hpp>
#include <Teuchos_XMLParameterListReader.hpp>
#include <algorithm>
#include <array>
#include <charconv>
#include <climits>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <iomanip>
#include <optional>

#include "base/KForm_Locale.hpp"
#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

/// A number as C writes it, also with a suffix as in 1e-8f or 10L.
template <class Number>
std::optional<Number> classicNumber(const std::string& word, Number (*parse)(const char*, char**)) {
  const CLocaleScope locale;
  char* end = nullptr;
  const Number number = parse(word.c_str(), &end);
  if (end == word.c_str() || end[std::strspn(end, "fFlLuU \t\r\n")] != '\0') return std::nullopt;
  return number;
}

/// The same number without a decimal point, as 125e-5 for 1.25e-3. Every locale reads that alike.
std::string withoutPoint(const std::string& word, const std::string& type, const Message& subject) {
  if (type == "double" || type == "float") {
    const auto number = classicNumber(word, std::strtod);
    if (!number || std::isnan(*number))
      fail(subject.fault, subject, " cannot be \"", word, "\". Give it a number, such as 1.5e-3.");
    if (std::isinf(*number)) return text(*number);
    constexpr int decimals = 16;  // 17 significant digits tell any two doubles apart.
    std::string digits = text(std::scientific, std::setprecision(decimals), *number);
    digits.erase(digits.find('.'), 1);
    const std::size_t exponent = digits.find('e') + 1;
    return digits.substr(0, exponent) + std::to_string(std::stoi(digits.substr(exponent)) - decimals);
  }
  const auto number = classicNumber(word, std::strtold);
  if (!number || !std::isfinite(*number) || *number != std::floor(*number) ||
      (type == "int" && (*number < INT_MIN || *number > INT_MAX)))
    fail(subject.fault, subject, " cannot be \"", word, "\". Give it a whole number that fits the type ",
         type, ".");
  return text(std::fixed, std::setprecision(0), *number);
}

/// The same for a single number, or for each one between an array's braces.
std::string withoutPoints(const std::string& value, const std::string& type, const Message& subject) {
  const std::size_t open = value.find('{');
  const std::size_t close = value.rfind('}');
  if (open == std::string::npos || close == std::string::npos || close < open)
    return withoutPoint(value, type, subject);
  std::istringstream words(value.substr(open + 1, close - open - 1));
  std::string numbers;
  for (std::string word; std::getline(words >> std::ws, word, ',');)
    numbers += (numbers.empty() ? "" : ",") + withoutPoint(word, type, subject);
  return value.substr(0, open + 1) + numbers + value.substr(close);
}

/// "double" for "double", "Array(double)" and "EnhancedNumberValidator(double)".
std::string innermostType(std::string type) {
  type.erase(0, type.rfind('(') + 1);
  return type.substr(0, type.find(')'));
}

bool isNumberType(const std::string& type) {
  const std::string lastWord = type.substr(type.rfind(' ') + 1);
  return type == "double" || type == "float" || lastWord == "int" || lastWord == "long";
}

/// Changes the tree in place, since copies of an XMLObject share their contents.
void removePoints(Teuchos::XMLObject element) {
  for (int i = 0; i < element.numChildren(); ++i) removePoints(element.getChild(i));
  const auto declared = element.getWithDefault<std::string>("type", "");
  const std::string type = innermostType(declared);
  if (!isNumberType(type)) return;
  const std::string name = element.getWithDefault("name", declared);
  const Message subject =
      refusal({Code::Parameter, name}, "The ", lowerCase(element.getTag()), " ", quotedTerm(name));
  for (const char* attribute : {"value", "min", "max", "step"}) {
    if (!element.hasAttribute(attribute)) continue;
    const std::string& value = element.getAttribute(attribute);
    element.addAttribute(attribute, (declared == type ? withoutPoint : withoutPoints)(value, type, subject));
  }
}

/// The fewest digits that read back as the same number.
template <class Number>
std::string shortestText(Number number) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr};
}

/// Empty unless the entry is a Number or an array of them.
template <class Number>
std::string textOfNumbers(const Teuchos::ParameterEntry& entry) {
  if (entry.isType<Number>()) return shortestText(Teuchos::getValue<Number>(entry));
  if (!entry.isType<Teuchos::Array<Number>>()) return "";
  std::string numbers;
  for (const Number number : Teuchos::getValue<Teuchos::Array<Number>>(entry))
    numbers += (numbers.empty() ? "" : ", ") + shortestText(number);
  return "{" + numbers + "}";
}

Teuchos::XMLObject elementOf(const std::string& name, const Teuchos::ParameterList& list) {
  Teuchos::XMLObject element("ParameterList");
  element.addAttribute("name", name);
  for (const auto& childName : namesIn(list)) {
    const auto entry = list.getEntryRCP(childName);
    if (entry->isList()) {
      element.addChild(elementOf(childName, list.sublist(childName)));
      continue;
    }
    const auto converter = Teuchos::ParameterEntryXMLConverterDB::getConverter(entry);
    const std::string numbers = textOfNumbers<double>(*entry) + textOfNumbers<float>(*entry) +
                                textOfNumbers<int>(*entry) + textOfNumbers<long>(*entry) +
                                textOfNumbers<long long>(*entry) + textOfNumbers<std::size_t>(*entry);
    Teuchos::XMLObject child("Parameter");
    child.addAttribute("name", childName);
    child.addAttribute("type", converter->getTypeAttributeValue());
    child.addAttribute("value", numbers.empty() ? converter->getValueAttributeValue(entry) : numbers);
    element.addChild(child);
  }
  return element;
}

}  // namespace

Teuchos::ParameterList listInXml(std::string xml) {
  // Teuchos's parser takes ASCII alone. Other letters can only stand in comments and labels.
  std::replace_if(
      xml.begin(), xml.end(), [](char c) { return static_cast<unsigned char>(c) > 127; }, '?');
  const Teuchos::XMLObject tree = Teuchos::StringInputSource(xml).getObject();
  if (!tree.isEmpty()) removePoints(tree);
  Teuchos::XMLParameterListReader reader;
  reader.setAllowsDuplicateSublists(false);
  return Teuchos::ParameterList().setParameters(reader.toParameterList(tree));
}

std::string xmlOf(const Teuchos::ParameterList& list) {
  std::ostringstream xml;
  elementOf(list.name(), list).print(xml, 0);
  return xml.str();
}

}  // namespace KForm::Details
