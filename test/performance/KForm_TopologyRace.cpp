#include "KForm_TopologyRace.hpp"

#include <chrono>
#include <cmath>
#include <fstream>
#include <functional>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>

#include "KForm_Processes.hpp"
#include "base/KForm_Text.hpp"
#include "homology/KForm_Cohomology.hpp"
#include "networks/KForm_Loops.hpp"
#include "networks/KForm_Rips.hpp"
#include "support/KForm_PeakMemory.hpp"
#include "support/KForm_Surfaces.hpp"

namespace KForm::Details {
namespace {

using Testing::SimplexList;

/// The least of so many runs.
double secondsOf(const std::function<void()>& work, int runs) {
  double least = INFINITY;
  for (int run = 0; run < runs; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

/// With points, the simplices are the sensors and their links, and KForm finds the loops too.
void raceOn(const std::string& name, const SimplexList& simplices, const Table& points) {
  constexpr int runs = 3;
  const bool isNetwork = points.rows > 0;
  int holes = 0;
  const PeakMemory peak;
  const double ours = secondsOf(
      [&] {
        std::vector<long long> ids;
        Simplices complex = closureOf(simplices, ids);
        if (isNetwork) addCliques(complex, 2, defaultMostSimplices);
        const auto D = complex.derivatives();
        const Cohomology cohomology(D);
        holes = isNetwork ? static_cast<int>(loopsAroundHoles(D[0], cohomology.cocycles(1), points).size())
                          : cohomology.bettiNumbers()[1];
      },
      runs);
  const double bytes = peak.bytes();
  int theirHoles = 0;
  const double theirs =
      secondsOf([&] { theirHoles = Testing::gudhiBettiNumbers(simplices, 2, isNetwork)[1]; }, runs);
  std::cout << text(std::fixed, std::setprecision(3), "| ", name, " | ", holes, " | ", ours, " | ",
                    std::llround(bytes / 1e6), " | ", theirHoles, " | ", theirs, " |")
            << std::endl;
}

void raceOnSensors(int sensors) {
  const Table points = randomTable(sensors, 2, 1);
  const Simplices complex = ripsComplex(points, repulsionRadius(sensors, 2));
  SimplexList simplices;
  for (int k = 0; k <= 1; ++k) {
    for (int i = 0; i < complex.count(k); ++i)
      simplices.emplace_back(complex.simplex(k, i), complex.simplex(k, i + 1));
  }
  raceOn(text(sensors, " random sensors"), simplices, points);
}

void timeCommands(int genus, int size, const std::vector<std::string>& commands, int ranks) {
  const auto surface = Testing::surfaceOfGenus(genus, size);
  const std::string folder = scratchFile() + "-forms";
  std::ofstream(scratchFile()) << surface.asOff();
  for (const std::string& command : commands) {
    const bool writes = command.find("--output") != std::string::npos;
    nlohmann::json report;
    const double seconds = secondsOf(
        [&] {
          report = nlohmann::json::parse(
              outputOf(text(shellWord(KFORM_PROGRAM), " ", command, " ", writes ? shellWord(folder) : "",
                            " --json --mesh ", shellWord(scratchFile())),
                       ranks));
        },
        1);
    std::cout << text(std::fixed, std::setprecision(1), "| `", command, "` | ", genus, " | ",
                      surface.triangles.size(), " | ", seconds, " | ",
                      report.contains("orthogonality")
                          ? text(std::setprecision(1), report["orthogonality"].get<double>())
                          : "",
                      " |")
              << std::endl;
  }
  std::filesystem::remove_all(folder);
  std::filesystem::remove(scratchFile());
}

}  // namespace

void raceGudhi(int ranks) {
  std::cout << "\n| Case | KForm's holes | Seconds | Peak MB | GUDHI's holes | Seconds "
               "|\n|---|---|---|---|---|---|\n";
  raceOnSensors(10000);
  raceOnSensors(100000);
  raceOn("A surface of genus 10", Testing::surfaceOfGenus(10, 36).triangles, {});

  std::cout << "\n| Command | Genus | Triangles | Seconds | Orthogonality |\n|---|---|---|---|---|\n";
  timeCommands(10, 36, {"homology", "homology --output"}, ranks);
  const std::vector<std::string> decompositions = {"hodge --form 1", "hodge --form 1 --metric"};
  timeCommands(0, 101, decompositions, ranks);
  timeCommands(500, 4, decompositions, ranks);
}

}  // namespace KForm::Details
