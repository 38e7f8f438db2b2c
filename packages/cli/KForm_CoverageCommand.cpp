#include "base/KForm_Text.hpp"
#include "cli/KForm_CochainInput.hpp"
#include "cli/KForm_Commands.hpp"
#include "io/KForm_InputFile.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "io/KForm_TextTables.hpp"
#include "networks/KForm_Holes.hpp"
#include "networks/KForm_Rips.hpp"
#include "pictures/KForm_Svg.hpp"
#include "pictures/KForm_Vtu.hpp"

namespace KForm::Details {
namespace {

struct Network {
  Simplices cochains;
  Table points;
  std::vector<std::string> names;
};

Network loadNetwork(const NetworkOptions& options) {
  if (!options.links.empty()) {
    std::vector<long long> ids;
    Network network{closureOf(parseIndexLists(options.links, readFile(options.links), 2), ids), {}, {}};
    addCliques(network.cochains, options.dimension, options.maxSimplices);
    for (const long long id : ids) network.names.push_back(std::to_string(id));
    return network;
  }
  if (options.generate > 0) {
    if (options.generate > options.maxSimplices / (options.dimension == 2 ? 20 : 200)) {
      fail("--generate ", options.generate, " would pass the limit of ", options.maxSimplices,
           " simplices. Ask for fewer sensors, or raise --max-simplices.");
    }
    const Table points = repulsionNetwork(options.generate, options.dimension, options.holes);
    if (points.rows == 0) fail("--holes leaves no sensor. Ask for more sensors.");
    const double radius =
        options.radius > 0 ? options.radius : repulsionRadius(options.generate, options.dimension);
    Network network{ripsComplex(points, radius, options.maxSimplices), points, {}};
    for (int i = 0; i < points.rows; ++i) network.names.push_back(std::to_string(i));
    return network;
  }
  const PointTable table = parsePoints(options.points, readFile(options.points));
  return {ripsComplex(table.points, options.radius, options.maxSimplices), table.points, table.names};
}

void writeNetwork(const Options& options, const Network& network, const HostCochains& host,
                  const Table& harmonics, const std::vector<std::vector<int>>& holes) {
  const int degree = network.cochains.dimension() - 1;
  OutputFiles files;
  auto& list = files.add(options.output, "holes.csv");
  list.write("hole,sensor\n");
  for (std::size_t h = 0; h < holes.size(); ++h) {
    for (const int node : holes[h]) list.write(h + 1, ",\"", network.names[node], "\"\n");
  }
  if (network.points.columns > 0) {
    auto& table = files.add(options.output, "points.csv");
    table.write(network.points.columns == 2 ? "x,y\n" : "x,y,z\n");
    for (int i = 0; i < network.points.rows; ++i) {
      for (int axis = 0; axis <= degree; ++axis)
        table.write(network.points(i, axis), axis < degree ? "," : "\n");
    }
    writeVtu(files.add(options.output, "coverage.vtu"), network.cochains, network.points, degree,
             namedColumns("harmonic_", degree, harmonics));
  }
  if (host.isPlanar()) {
    writeSvg(files.add(options.output, "coverage.svg"), network.points, host.derivatives, holes,
             {{text("Sensors: ", network.points.rows, ". Holes: ", holes.size(), ".")}});
  }
  files.publish();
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
  Network network;
  HostCochains host;
  int components = 0;
  console.progress("Building the Rips complex");
  console.onRoot([&] {
    if (!options.output.empty()) checkWritableFolder(options.output);
    network = loadNetwork(options.network);
    host.derivatives = network.cochains.derivatives();
    host.coordinates = network.points;
    components = componentsOf(host.derivatives[0]);
  });
  console.progress("Searching for holes");
  const CochainComplex cochains = distribute(host, console.comm());
  const int degree = static_cast<int>(cochains.derivatives.size()) - 1;
  const HarmonicBasis basis = HodgeSolver(cochains, options.maxHarmonics).harmonicBasis(degree);
  const bool isSure = basis.doubt.empty();
  const Table harmonics = isSure ? collectBasis(basis, true) : Table();

  Json sensors = Json::array();
  console.onRoot([&] {
    const auto holes = degree == 1 ? loopsAroundHoles(host.derivatives[0], harmonics, network.points)
                                   : nodesAroundVoids(network.cochains, harmonics);
    for (const auto& hole : holes) {
      sensors.push_back(Json::array());
      for (const int node : hole) sensors.back().push_back(network.names[node]);
    }
    if (!options.output.empty() && isSure) writeNetwork(options, network, host, harmonics, holes);
  });
  const bool isCovered = components == 1 && basis.count == 0;
  const bool hasVerdict = isSure || !isCovered;
  const char* verdict = isCovered ? "Covered" : "Not known to be covered";
  console.report(text(hasVerdict ? verdict : "Unsure", ". Holes: ", isSure ? "" : "at least ", basis.count,
                      ". Components: ", components, ".\n", describeHoles(sensors), "The Rips complex has ",
                      network.names.size(), " sensors and ", globalSize(*cellsOf(cochains, 1)), " links, in ",
                      degree + 1, " dimensions.\n"),
                 {{"covered", hasVerdict ? Json(isCovered) : Json()},
                  {"holes", isSure ? Json(basis.count) : Json()},
                  {"components", components},
                  {"dimension", degree + 1},
                  {"simplices", host.cellCounts()},
                  {"sensors_around_holes", sensors}});
  if (!isSure) console.warn(unsure(degree, basis));
  return isSure ? 0 : 1;
}

}  // namespace KForm::Details
