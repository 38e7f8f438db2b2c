#include "base/KForm_Text.hpp"
#include "cli/KForm_Commands.hpp"
#include "cli/KForm_Harmonics.hpp"
#include "cli/KForm_NetworkInput.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "io/KForm_OutputFolder.hpp"
#include "io/KForm_Records.hpp"
#include "networks/KForm_Fence.hpp"
#include "networks/KForm_Loops.hpp"
#include "networks/KForm_Voids.hpp"
#include "pictures/KForm_Svg.hpp"
#include "pictures/KForm_Vtu.hpp"

namespace KForm::Details {
namespace {

std::string inQuotes(const std::string& field) {
  std::string result = "\"";
  for (const char c : field) result.append(c == '"' ? 2 : 1, c);
  return result + '"';
}

void writeNetwork(const Options& options, const Network& network, const HostCochains& host,
                  const Table& harmonics, const std::vector<std::vector<int>>& holes) {
  const int degree = network.complex.dimension() - 1;
  OutputFolder files(options.output, options.command);
  auto& list = files.add("holes.csv");
  list.write("hole,sensor\n");
  for (std::size_t h = 0; h < holes.size(); ++h) {
    for (const int node : holes[h]) list.write(h + 1, ",", inQuotes(network.names[node]), "\n");
  }
  if (network.points.columns > 0) {
    auto& table = files.add("points.csv");
    table.write(network.points.columns == 2 ? "x,y\n" : "x,y,z\n");
    for (int i = 0; i < network.points.rows; ++i) {
      for (int axis = 0; axis <= degree; ++axis)
        table.write(network.points(i, axis), axis < degree ? "," : "\n");
    }
    writeVtu(files.add("coverage.vtu"), network.complex, network.points, degree,
             namedColumns("harmonic_", degree, harmonics));
  }
  if (host.isPlanar()) {
    writeSvg(files.add("coverage.svg"), network.points, host.derivatives, holes,
             {{text("Sensors: ", network.points.rows, ". Holes: ", holes.size(), ".")}});
  }
  files.publish();
}

std::vector<std::vector<int>> sensorsAroundHoles(const Network& network, const HostCochains& host,
                                                 const Cohomology& cohomology) {
  if (network.complex.dimension() == 2)
    return loopsAroundHoles(host.derivatives[0], cohomology.cocycles(1), network.points);
  return nodesAroundVoids(network.complex, host.derivatives, cohomology, network.points);
}

struct Verdict {
  bool isCovered;
  std::string reason;  ///< A line, where the counts do not tell it.
};

Verdict verdictOn(const Simplices& complex, const Harmonics& harmonics,
                  const std::optional<HostMatrix>& fence) {
  const int degree = complex.dimension() - 1;
  if (complex.count(degree + 1) == 0)
    return {false, degree == 1 ? "No three sensors are all linked, so the complex covers no area.\n"
                               : "No four sensors are all linked, so the complex covers no volume.\n"};
  if (!fence) return {harmonics.betti().front() == 1 && harmonics.betti()[degree] == 0, ""};
  if (!areBoundaries(*fence, harmonics.cohomology().cocycles(degree)))
    return {false, "The fence encloses a hole.\n"};
  return {true, harmonics.betti()[degree] > 0 ? "The holes lie outside the fence.\n" : ""};
}

Json namesOf(const std::vector<std::vector<int>>& holes, const Network& network) {
  Json sensors = Json::array();
  for (const auto& hole : holes) {
    sensors.push_back(Json::array());
    for (const int node : hole) sensors.back().push_back(network.names[node]);
  }
  return sensors;
}

std::string describeColumns(const Network& network) {
  if (network.columns.empty()) return "";
  std::vector<std::string> numbers(network.columns.size());
  std::transform(network.columns.begin(), network.columns.end(), numbers.begin(),
                 [](int column) { return text(column); });
  return text("The coordinates are from the columns ", listed(numbers, "and"),
              network.idColumn > 0 ? text(", and the ids from column ", network.idColumn) : "", ".\n");
}

std::string describeHoles(const Json& sensors) {
  constexpr std::size_t mostHoles = 20;
  constexpr std::size_t mostSensors = 12;
  std::string lines;
  for (std::size_t h = 0; h < std::min(sensors.size(), mostHoles); ++h) {
    lines += text("  hole ", h + 1, ", sensors");
    for (std::size_t s = 0; s < std::min(sensors[h].size(), mostSensors); ++s)
      lines += " " + sensors[h][s].get<std::string>();
    lines +=
        sensors[h].size() > mostSensors ? text(" and ", sensors[h].size() - mostSensors, " more\n") : "\n";
  }
  return lines + (sensors.size() > mostHoles ? "  --json and --output list all holes.\n" : "");
}

}  // namespace

int coverageCommand(const Options& options, Console& console) {
  const auto parameters = methodParameters(options, *console.comm());
  Network network;
  HostCochains host;
  std::optional<HostMatrix> fence;
  console.progress("Building the Rips complex");
  console.onRoot([&] {
    if (!options.output.empty()) checkWritableFolder(options.output);
    network = loadNetwork(options.network);
    host.derivatives = network.complex.derivatives();
    host.coordinates = network.points;
    if (!options.network.fence.empty())
      fence = fenceCycles(host.derivatives, loadFence(options.network.fence, network), network.names);
  });

  Harmonics harmonics(options, parameters, host, console);
  const int degree = static_cast<int>(harmonics.betti().size()) - 2;
  const bool needsForms = harmonics.searches() || (!options.output.empty() &&
                                                   maxOverRanks(*console.comm(), network.points.columns) > 0);
  const Table forms = needsForms ? harmonics.forms(degree, Probing::Laplacian, true) : Table();
  const bool isDone = harmonics.doubts().empty();

  std::string lines;
  Json json;
  console.onRoot([&] {
    const auto holes = sensorsAroundHoles(network, host, harmonics.cohomology());
    if (!options.output.empty() && isDone) writeNetwork(options, network, host, forms, holes);
    const Verdict verdict = verdictOn(network.complex, harmonics, fence);
    json = {{"covered", verdict.isCovered},
            {"holes", harmonics.betti()[degree]},
            {"components", harmonics.betti().front()},
            {"dimension", degree + 1},
            {"simplices", host.cellCounts()},
            {"sensors_around_holes", namesOf(holes, network)},
            {"columns", network.columns},
            {"skipped_lines", network.skippedLines}};
    lines = text(verdict.isCovered ? "Covered" : "Not known to be covered", fence ? " within the fence" : "",
                 ". Holes: ", harmonics.betti()[degree], ". Components: ", harmonics.betti().front(), ".\n",
                 verdict.reason, describeHoles(json["sensors_around_holes"]), harmonics.lines(),
                 "The Rips complex has ", network.names.size(), " sensors and ", network.complex.count(1),
                 " links, in ", degree + 1, " dimensions.\n", describeColumns(network),
                 describeSkipped(network.skippedLines));
  });
  if (harmonics.searches()) {
    json["iterations"] = harmonics.mostIterations();
    lines +=
        text("MINRES took at most ", harmonics.mostIterations(), " iterations on the Hodge Laplacian.\n");
  }
  console.report(lines, json);
  if (!isDone) console.warn(harmonics.doubts());
  return isDone ? 0 : 1;
}

}  // namespace KForm::Details
