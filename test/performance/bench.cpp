// Runs KForm and its peers in turn, each run in a process of its own, and prints the tables as Markdown.

#include <CLI/CLI.hpp>
#include <cmath>
#include <filesystem>
#include <iomanip>
#include <nlohmann/json.hpp>

#include "KForm_Cases.hpp"
#include "KForm_FileSpeed.hpp"
#include "KForm_Processes.hpp"
#include "KForm_TopologyRace.hpp"
#include "base/KForm_Loops.hpp"
#include "base/KForm_Text.hpp"
#include "mesh/KForm_Devices.hpp"

namespace {

using namespace KForm::Details;
using nlohmann::json;

struct Settings {
  std::vector<std::string> cases;
  std::vector<std::string> methods = {"auto"};
  std::string data = KFORM_EXTERNAL_DATA;  // NOLINT(readability-redundant-string-init): may be empty.
  std::string xml;
  int rounds = 3;
  int ranks = 1;
  int threads = 1;
  bool alone = false;
  bool adapters = false;
  bool costs = false;
  bool pieces = false;
  bool device = false;
  bool topology = false;
  bool files = false;
};

struct Entrant {
  std::string solver;
  std::string label;
  bool isPeer = false;
  bool isSerial = false;        ///< Whether it runs on one rank and one thread, whatever the settings say.
  std::vector<json> runs = {};  ///< Empty if it failed in any round.
};

/// Null if the worker fails, or if its true residual misses the tolerance by more than rounding explains.
json runWorker(const Settings& settings, const std::string& caseFile, const Entrant& entrant) {
  const bool isPython = entrant.solver == "python" || entrant.solver == "in scipy";
  const std::string pythonWorker = text("PYTHONPATH=", shellWord(KFORM_PYTHON_PATH), " ",
                                        shellWord(KFORM_PYTHON), " -B ", shellWord(KFORM_PYTHON_WORKER));
  std::istringstream output(
      outputOf(text("env OMP_PROC_BIND=false OMP_NUM_THREADS=", entrant.isSerial ? 1 : settings.threads, " ",
                    isPython ? pythonWorker : shellWord(KFORM_WORKER), " ", shellWord(caseFile), " ",
                    shellWord(entrant.solver), settings.xml.empty() ? "" : " " + shellWord(settings.xml)),
               entrant.isSerial ? 1 : settings.ranks));
  json result;
  for (std::string line; std::getline(output, line);) {
    if (line[0] == '{') result = json::parse(line);
  }
  const bool isSolved = result.contains("warm") && result["warm"]["residual"].is_number() &&
                        result["warm"]["residual"] < 1.1e-8;
  return isSolved ? result : json();
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

double total(const json& run, const char* state) {
  return run[state]["setup"].get<double>() + run[state]["solve"].get<double>();
}

double medianOf(const Entrant& entrant, const std::function<double(const json&)>& figure) {
  std::vector<double> values(entrant.runs.size());
  std::transform(entrant.runs.begin(), entrant.runs.end(), values.begin(), figure);
  return median(values);
}

/// In each round, an entrant's time over the first one's. The state "solve" is the warm solve alone.
std::vector<double> ratios(const Entrant& entrant, const Entrant& first, const std::string& state) {
  const auto seconds = [&](const json& run) {
    return state == "solve" ? run["warm"]["solve"].get<double>() : total(run, state.c_str());
  };
  std::vector<double> values;
  for (std::size_t round = 0; round < entrant.runs.size() && !first.runs.empty(); ++round)
    values.push_back(seconds(entrant.runs[round]) / seconds(first.runs[round]));
  return values;
}

std::string withSpread(const std::vector<double>& values) {
  if (values.empty()) return "";
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return text(std::fixed, std::setprecision(2), median(values), " (", *least, "-", *most, ")");
}

std::string tableRow(const Entrant& entrant, const Entrant& first) {
  if (entrant.runs.empty()) return entrant.label + " | fails | | | | | | |";
  const auto seconds = [&](const char* state) {
    const auto part = [&](const char* phase) {
      return medianOf(entrant, [&](const json& run) { return run[state][phase].get<double>(); });
    };
    return text(std::fixed, std::setprecision(2), part("setup"), " + ", part("solve"));
  };
  const auto ratio = [&](const char* state) {
    return &entrant == &first ? "" : withSpread(ratios(entrant, first, state));
  };
  const double products =
      medianOf(entrant, [](const json& run) { return total(run, "warm") / run["product"].get<double>(); });
  const json& run = entrant.runs.front();
  return text(entrant.label, " | ", run["warm"]["iterations"].get<int>(), " | ", seconds("warm"), " | ",
              ratio("warm"), " | ", seconds("fresh"), " | ", ratio("fresh"), " | ", std::llround(products),
              " | ", run["megabytes"].get<int>(), " |");
}

std::string costsRow(const Entrant& entrant) {
  std::string row;
  for (const char* cost : {"recompute", "right sides", "memory"}) {
    const auto figure = [&](const json& run) { return run["costs"][cost].get<double>(); };
    row += entrant.runs.empty() ? "fails |"
                                : text(std::fixed, std::setprecision(2), row.empty() ? "" : " ",
                                       medianOf(entrant, figure), " |");
  }
  return row;
}

/// The ends of several rows.
std::string piecesRows(const Entrant& entrant) {
  if (entrant.runs.empty()) return "fails | |";
  std::string rows;
  const json& pieces = entrant.runs.front()["pieces"];
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    const double ratio =
        medianOf(entrant, [&](const json& run) { return run["pieces"][p][1].get<double>(); });
    rows += text(p == 0 ? "" : "\n| | | ", pieces[p][0].get<std::string>(), " | ", std::fixed,
                 std::setprecision(2), ratio, " |");
  }
  return rows;
}

void printHead(const Settings& settings) {
  std::cout << text(
      "Medians of ", settings.rounds, " rounds on ", settings.ranks, " rank(s) of ", settings.threads,
      " thread(s), with ",
      Kernels::choosesWideVectors() ? "AVX2 chosen at run time" : "the build's own vector instructions",
      ".\n");
  if (settings.pieces) {
    std::cout << "\n| Case | Rows | Piece | Tpetra's time over KForm's |\n|---|---|---|---|" << std::endl;
    return;
  }
  if (settings.costs) {
    std::cout << "\n| Case | Rows | `recompute` over set-up | 8 right sides over 1 | Memory over the "
                 "matrix's |\n|---|---|---|---|---|"
              << std::endl;
    return;
  }
  std::cout
      << "Seconds are set-up + solve to 1e-8. A ratio is a solver's time over KForm's, with its range.\n\n"
      << "| Case | Rows | Solver | Iterations | Warm, s | Ratio | Fresh, s | Ratio | Products | Peak MB |\n"
      << "|---|---|---|---|---|---|---|---|---|---|" << std::endl;
}

/// hypre and PETSc take real systems, and Python has one rank.
std::vector<Entrant> adapterEntrants(const Settings& settings, const HostProblem& problem) {
  if (problem.isComplex()) return {};
  std::vector<Entrant> entrants = {{"c++", "C++"},
                                   {"in belos", "C++, Belos's CG"},
                                   {"c", "C"},
                                   {"in hypre", "hypre's CG"},
                                   {"in petsc", "PETSc's CG"}};
  if (settings.ranks == 1)
    entrants.insert(entrants.end(), {{"python", "Python"}, {"in scipy", "SciPy's CG"}});
  if (!settings.alone)
    entrants.push_back({"petsc", problem.degree == 1 ? "AMS in PETSc" : "ADS in PETSc", true});
  return entrants;
}

std::vector<Entrant> entrantsFor(const Settings& settings, const CaseData& data) {
  if (settings.costs || settings.pieces) return {{settings.costs ? "costs" : "pieces", "KForm"}};
  if (settings.adapters) return adapterEntrants(settings, data.problem);
  std::vector<Entrant> entrants;
  for (const auto& method : settings.methods)
    entrants.push_back({method, method == "auto" ? "KForm" : "KForm " + method});
  if (data.problem.interpolation.rows > 0) entrants.push_back({"pair", "KForm, AMS's inputs"});
  if (settings.ranks * settings.threads > 1)
    entrants.push_back({settings.methods.front(), "KForm, serial", false, true});
  if (settings.device) entrants.push_back({"device", "KForm, device kernels"});
  if (settings.alone) return entrants;
  entrants.push_back({"hypre", data.problem.degree == 1 ? "AMS" : "ADS", true});
  if (data.mass.rows > 0) entrants.push_back({"RefMaxwell", "RefMaxwell", true});
  return entrants;
}

std::vector<Entrant> race(const Settings& settings, const Case& description) {
  const std::string file = scratchFile();
  const CaseData data = assembleCase(description);
  saveCase(data, file);
  auto entrants = entrantsFor(settings, data);
  for (std::size_t round = 0; round < static_cast<std::size_t>(settings.rounds); ++round) {
    for (auto& entrant : entrants) {
      if (entrant.runs.size() < round) continue;
      entrant.runs.push_back(runWorker(settings, file, entrant));
      if (entrant.runs.back().is_null()) entrant.runs.clear();
    }
  }
  std::filesystem::remove(file);
  std::string head = text(description.name, " | ", data.problem.A.rows);
  for (const auto& entrant : entrants) {
    std::cout << "| " << std::exchange(head, " | ") << " | "
              << (settings.costs    ? costsRow(entrant)
                  : settings.pieces ? piecesRows(entrant)
                                    : tableRow(entrant, entrants.front()))
              << std::endl;
  }
  return entrants;
}

void runAll(const Settings& settings) {
  auto cases = benchmarkCases(settings.data);
  std::vector<std::string> names;
  names.reserve(cases.size());
  for (const auto& description : cases) names.push_back(description.name);
  for (const auto& name : settings.cases) {
    if (std::count(names.begin(), names.end(), name) == 0)
      fail("There is no case ", name, ". Choose among ", listed(names, "and"), ".");
  }
  printHead(settings);
  std::map<std::string, std::vector<double>> leads;
  for (const auto& description : cases) {
    const bool isDevice = deviceOf(description.system.mesh) != nullptr;
    if (settings.cases.empty()
            ? !description.isDefault || ((settings.costs || settings.pieces) && isDevice)
            : std::count(settings.cases.begin(), settings.cases.end(), description.name) == 0)
      continue;
    const auto entrants = race(settings, description);
    for (const char* state : {"warm", "fresh", "solve"}) {
      std::vector<double> peers;
      for (const auto& entrant : entrants) {
        const auto values = ratios(entrant, entrants.front(), state);
        if (entrant.isPeer && !values.empty()) peers.push_back(median(values));
      }
      if (!peers.empty()) leads[state].push_back(*std::min_element(peers.begin(), peers.end()));
    }
  }
  for (const auto& [state, values] : leads) {
    double logarithm = 0;
    for (const double value : values) logarithm += std::log(value) / static_cast<double>(values.size());
    std::cout << text(std::fixed, std::setprecision(2), "\nAgainst the best peer of each case, ", state,
                      ": geometric mean ", std::exp(logarithm), ", least ",
                      *std::min_element(values.begin(), values.end()), ".");
  }
  std::cout << std::endl;
}

}  // namespace

int main(int argc, char** argv) try {
  Settings settings;
  CLI::App app("Times KForm beside hypre's AMS and ADS and MueLu's RefMaxwell.");
  app.add_option("--case", settings.cases,
                 "The cases to run; default all of the lowest order but the large ones");
  app.add_option("--method", settings.methods,
                 "KForm's methods, each perhaps with a preset, as in csa:fast. Ratios refer to the first");
  app.add_option("--xml", settings.xml, "KForm's parameters, in place of a method");
  app.add_option("--data", settings.data, "The folder of other projects' meshes");
  app.add_option("--rounds", settings.rounds, "How often each solver runs")->check(CLI::PositiveNumber);
  app.add_option("--ranks", settings.ranks, "The number of MPI ranks")->check(CLI::PositiveNumber);
  app.add_option("--threads", settings.threads, "The number of threads, if Trilinos has OpenMP")
      ->check(CLI::PositiveNumber);
  app.add_flag("--costs", settings.costs, "Measure recompute, several right sides and memory");
  app.add_flag("--pieces", settings.pieces, "Time KForm's own sparse algebra beside Tpetra's");
  app.add_flag("--device", settings.device, "Add the method auto on the device's kernels");
  app.add_flag("--adapters", settings.adapters,
               "Time C, hypre, PETSc and Python beside C++, on real systems");
  app.add_flag("--alone", settings.alone, "Leave the peers out");
  app.add_flag("--topology", settings.topology, "Only time coverage and homology, beside GUDHI");
  app.add_flag("--files", settings.files, "Only time the reading of Matrix Market files");
  CLI11_PARSE(app, argc, argv);
  if (settings.topology) raceGudhi(settings.ranks);
  if (settings.files) timeFiles();
  if (!settings.topology && !settings.files) runAll(settings);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
