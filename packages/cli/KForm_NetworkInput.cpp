#include "cli/KForm_NetworkInput.hpp"

#include <set>
#include <sstream>
#include <unordered_map>

#include "base/KForm_Text.hpp"
#include "io/KForm_IndexLists.hpp"
#include "io/KForm_InputFile.hpp"
#include "io/KForm_PointTables.hpp"
#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

/// The words between commas, semicolons and the ends of lines, without the blanks and quotes around them.
std::vector<std::string> idsIn(const std::string& list) {
  std::vector<std::string> ids;
  for (std::size_t begin = list.find_first_not_of(",;\n\r\t \""); begin != std::string::npos;
       begin = list.find_first_not_of(",;\n\r\t \"", begin)) {
    const std::size_t end = std::min(list.find_first_of(",;\n\r\t\"", begin), list.size());
    ids.push_back(list.substr(begin, list.find_last_not_of(' ', end - 1) + 1 - begin));
    begin = end;
  }
  return ids;
}

}  // namespace

Network loadNetwork(const NetworkOptions& options) {
  if (!options.links.empty()) {
    std::vector<long long> ids;
    const IndexLists links = parseIndexLists(options.links, readFile(options.links), 2);
    Network network{closureOf(links.lists, ids), {}, {}, {}, 0, links.skippedLines};
    if (network.complex.count(1) == 0)
      fail(options.links, " has no link. Give two sensors' numbers on each line.");
    addCliques(network.complex, options.dimension, options.maxSimplices);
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
  const PointTable table = parsePoints(options.points, readFile(options.points), options.columns);
  return {ripsComplex(table.points, options.radius, options.maxSimplices),
          table.points,
          table.names,
          table.columns,
          table.idColumn,
          table.skippedLines};
}

std::vector<int> loadFence(const std::string& fence, const Network& network) {
  std::unordered_map<std::string, int> sensors;  // -1 for an id that several have.
  for (int s = 0; s < static_cast<int>(network.names.size()); ++s) {
    if (!sensors.emplace(network.names[s], s).second) sensors[network.names[s]] = -1;
  }
  const bool isFile = isPresent(fence) || fence.find_first_of(",; ") == std::string::npos;
  std::vector<std::string> ids;
  for (const auto& id : idsIn(isFile ? readFile(fence) : fence)) {
    // Blanks part ids too, unless a sensor has them in its own.
    std::istringstream words(id);
    if (sensors.count(id) > 0) ids.push_back(id);
    for (std::string word; sensors.count(id) == 0 && words >> word;) ids.push_back(word);
  }
  if (ids.size() > 1 && ids.front() == ids.back()) ids.pop_back();

  std::vector<int> members;
  std::set<int> seen;
  for (const auto& id : ids) {
    if (sensors.count(id) == 0)
      fail("--fence names ", shown(id),
           ", which is no sensor. Give the table's ids or, if it has none, the numbers of its rows from 0.");
    if (sensors[id] < 0)
      fail("--fence names ", shown(id), ", which several sensors have as their id. Give each its own.");
    if (!seen.insert(sensors[id]).second) fail("--fence names ", shown(id), " twice. Name each sensor once.");
    members.push_back(sensors[id]);
  }
  return members;
}

}  // namespace KForm::Details
