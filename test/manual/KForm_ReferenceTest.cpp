// Makes doc/reference.md from the lists that KForm checks its parameters against. `make docs` writes it.

#include <gtest/gtest.h>

#include <Teuchos_StandardParameterEntryValidators.hpp>
#include <fstream>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "manual/KForm_ProjectFiles.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "preconditioners/KForm_Settings.hpp"

namespace KForm::Testing {
namespace {

using namespace Details;

std::string asCode(const std::vector<std::string>& words) {
  std::string result;
  for (const auto& word : words) result += (result.empty() ? "`" : ", `") + word + "`";
  return result;
}

template <class Number>
std::string numberCells(const Teuchos::ParameterEntry& entry, const std::string& type) {
  const auto& bounds = dynamic_cast<const Teuchos::EnhancedNumberValidator<Number>&>(*entry.validator());
  const std::string most = bounds.getMax() >= 1e9 ? "" : text(" to ", bounds.getMax());
  return text(Teuchos::getValue<Number>(entry), " | ", type, " from ", bounds.getMin(), most);
}

/// The default, and the values that it takes.
std::string valueCells(const Teuchos::ParameterEntry& entry) {
  if (entry.isList()) return " | a list";
  if (entry.isType<bool>()) return Teuchos::getValue<bool>(entry) ? "true | bool" : "false | bool";
  if (entry.isType<int>()) return numberCells<int>(entry, "int");
  if (entry.isType<double>()) return numberCells<double>(entry, "double");
  return asCode({Teuchos::getValue<std::string>(entry)}) + " | " +
         asCode(entry.validator()->validStringValues()->toVector());
}

std::string referencePage() {
  std::string page =
      "# Reference\n\n`make docs` writes this page from the code. [Parameters](parameters.md) says how to "
      "use it.\n\n"
      "## Parameters\n\nA method may give its factories other defaults: `kform solve --save-xml` shows "
      "them.\n\n"
      "| Parameter | Default | Values | Meaning |\n|---|---|---|---|\n";
  const auto valid = validSettings();
  for (const auto& name : namesIn(valid)) {
    const auto& entry = valid.getEntry(name);
    EXPECT_FALSE(entry.docString().empty()) << name;
    page += text("| `", name, "` | ", valueCells(entry), " | ", entry.docString(), " |\n");
  }
  page += "\n## Factories\n\n| Factory | Inputs | Parameters |\n|---|---|---|\n";
  for (const FactoryType& factory : factoryTypes())
    page += text("| `", factory.name, "` | ", asCode(inputsOf(factory)), " | ",
                 asCode(namesIn(parametersOf(factory))), " |\n");
  return page;
}

}  // namespace

TEST(Reference, ListsTheParametersOfTheCode) {
  if (std::getenv("KFORM_UPDATE_MANUAL") != nullptr)
    std::ofstream(KFORM_SOURCE "/doc/reference.md") << referencePage();
  EXPECT_EQ(projectFile("doc/reference.md"), referencePage()) << "Run `make docs`.";
}

TEST(Reference, TheManualSaysWhatEachFactoryMakes) {
  const auto named = matchesIn(projectFile("doc/parameters.md"), "`(KForm[A-Za-z]+)`");
  std::vector<std::string> all;
  for (const FactoryType& type : factoryTypes()) all.emplace_back(type.name);
  EXPECT_EQ(std::set(named.begin(), named.end()), std::set(all.begin(), all.end()));
}

}  // namespace KForm::Testing
