#include "KForm_TopologyRace.hpp"

#include <chrono>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

#include "KForm_Processes.hpp"
#include "base/KForm_Text.hpp"
#include "networks/KForm_Rips.hpp"
#include "support/KForm_Surfaces.hpp"

namespace KForm::Details {
namespace {

using Testing::SimplexList;

double secondsSince(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// `command` ends before the name of its input. Both count the holes of degree 1.
void raceOn(const std::string& name, const std::string& command, const std::string& input,
            const SimplexList& simplices, bool addsCliques, int ranks) {
  std::ofstream(scratchFile()) << input;
  auto start = std::chrono::steady_clock::now();
  const auto report = nlohmann::json::parse(outputOf(
      text(shellWord(KFORM_PROGRAM), " ", command, " ", shellWord(scratchFile()), " --json"), ranks));
  const double ours = secondsSince(start);
  std::filesystem::remove(scratchFile());
  start = std::chrono::steady_clock::now();
  const int holes = Testing::gudhiBettiNumbers(simplices, 2, addsCliques)[1];
  std::cout << text(std::fixed, std::setprecision(1), "| ", name, " | ",
                    addsCliques ? report["holes"] : report["betti"][1], " | ", ours, " | ", holes, " | ",
                    secondsSince(start), " |")
            << std::endl;
}

}  // namespace

void raceGudhi(int ranks) {
  std::cout
      << "\nKForm's seconds are those of the whole command. GUDHI starts from links or triangles in memory, "
         "and finds no forms.\n\n| Case | KForm's holes | Seconds | GUDHI's holes | Seconds "
         "|\n|---|---|---|---|---|\n";
  // About 100,000 are left once the holes are cut.
  constexpr int sensors = 125000;
  const Table points = repulsionNetwork(sensors, 2, 4);
  const double radius = repulsionRadius(sensors, 2);
  const Simplices complex = ripsComplex(points, radius);
  SimplexList links(complex.count(1));
  for (int e = 0; e < complex.count(1); ++e)
    links[e].assign(complex.simplex(1, e), complex.simplex(1, e + 1));
  std::string table;
  for (int i = 0; i < points.rows; ++i)
    table += text(std::setprecision(17), points(i, 0), ",", points(i, 1), "\n");
  raceOn(text("coverage, ", points.rows, " sensors"),
         text(std::setprecision(17), "coverage --radius ", radius, " --points"), table, links, true, ranks);

  const auto surface = Testing::surfaceOfGenus(10, 36);
  raceOn(text("homology, genus 10, ", surface.triangles.size(), " triangles"), "homology --mesh",
         surface.asOff(), surface.triangles, false, ranks);
}

}  // namespace KForm::Details
