// What bench.py needs from C++, apart from the solvers: it assembles the cases, and times topology and files.

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "KForm_Cases.hpp"
#include "KForm_FileSpeed.hpp"
#include "KForm_TopologyRace.hpp"
#include "base/KForm_Text.hpp"

namespace {

using namespace KForm::Details;

/// Returns what decides the solvers of the case.
nlohmann::json writeCase(const std::string& name, const std::string& dataFolder, const std::string& path) {
  std::vector<std::string> names;
  for (const Case& description : benchmarkCases(dataFolder)) {
    names.push_back(description.name);
    if (description.name != name) continue;
    if (description.needsData && dataFolder.empty()) return nullptr;
    const CaseData data = assembleCase(description);
    saveCase(data, path);
    return {{"rows", data.problem.A.rows},
            {"degree", data.problem.degree.value_or(0)},
            {"complex", data.problem.isComplex()},
            {"high order", data.problem.interpolation.rows > 0},
            {"mass matrix", data.mass.rows > 0}};
  }
  fail("There is no case ", name, ". Choose among ", listed(names, "and"), ".");
}

}  // namespace

int main(int argc, char** argv) try {
  std::string name;
  std::string path;
  std::string data = KFORM_EXTERNAL_DATA;  // NOLINT(readability-redundant-string-init): may be empty.
  int ranks = 1;
  CLI::App app("Serves test/performance/bench.py, which is the command to run.");
  app.require_subcommand(1);
  auto* const write = app.add_subcommand(
      "write", "Assemble a case, and describe it in JSON. That is null if it lacks its data");
  write->add_option("case", name)->required();
  write->add_option("file", path)->required();
  write->add_option("--data", data, "The folder of other projects' meshes");
  auto* const topology = app.add_subcommand("topology", "Time coverage and homology, beside GUDHI");
  topology->add_option("--ranks", ranks)->check(CLI::PositiveNumber);
  auto* const files = app.add_subcommand("files", "Time the reading of Matrix Market files");
  CLI11_PARSE(app, argc, argv);
  if (*write) std::cout << writeCase(name, data, path) << '\n';
  if (*topology) raceGudhi(ranks);
  if (*files) timeFiles();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
