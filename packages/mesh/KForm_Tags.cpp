#include "mesh/KForm_Tags.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <set>

#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

/// The tags of the regions or of the boundaries.
class TagList {
 public:
  TagList(const Mesh& mesh, const Cells& cells, const std::map<std::string, int>& names, std::string kind)
      : mesh_(mesh), names_(names), kind_(std::move(kind)) {
    for (const int group : std::set<int>(cells.groups.begin(), cells.groups.end())) {
      tags_.insert(mesh.groups[group].begin(), mesh.groups[group].end());
    }
  }

  /// For each of the mesh's groups, whether it has the tag.
  std::vector<bool> groupsWith(const std::string& word, const std::string& option) const {
    const auto named = names_.find(word);
    const long long tag = named != names_.end() ? named->second : toInteger(word).value_or(LLONG_MIN);
    if (tags_.count(tag) == 0) fail(option, ": the mesh has no ", kind_, " ", shown(word), ". ", choices());
    std::vector<bool> hasTag;
    for (const auto& group : mesh_.groups) hasTag.push_back(std::count(group.begin(), group.end(), tag) > 0);
    return hasTag;
  }

 private:
  std::string choices() const {
    constexpr std::size_t most = 20;
    std::vector<std::string> words;
    for (const long long tag : tags_) {
      if (words.size() == most)
        return "Use one of " + listed(words, "or") + text(", or of ", tags_.size() - most, " more.");
      words.push_back(std::to_string(tag));
      for (const auto& [name, number] : names_) words.back() += number == tag ? " (" + shown(name) + ")" : "";
    }
    return words.empty() ? "It has no tagged " + kind_ + ": add a physical group in Gmsh."
                         : "Use " + listed(words, "or") + ".";
  }

  const Mesh& mesh_;
  const std::map<std::string, int>& names_;
  std::string kind_;
  std::set<long long> tags_;
};

double coefficient(const std::string& word, const std::string& option, bool mayBeNegative) {
  const auto value = toReal(word);
  if (!value || !std::isfinite(*value) || (*value < 0 && !mayBeNegative)) {
    fail(option, ": ", shown(word), " is not a finite number", mayBeNegative ? "" : " of at least 0",
         ". Write VALUE or TAG=VALUE, as in 2=1e6.");
  }
  return *value;
}

}  // namespace

std::vector<double> valuesByRegion(const Mesh& mesh, const std::vector<std::string>& entries, double fallback,
                                   const std::string& option, bool mayBeNegative) {
  for (const auto& entry : entries) {
    if (entry.find('=') == std::string::npos) fallback = coefficient(entry, option, mayBeNegative);
  }
  std::vector<double> values(mesh.groups.size(), fallback);
  const TagList regions(mesh, mesh.cells, mesh.regionNames, "region");
  for (const auto& entry : entries) {
    const auto equals = entry.rfind('=');
    if (equals == std::string::npos) continue;
    const double value = coefficient(entry.substr(equals + 1), option, mayBeNegative);
    const auto isMeant = regions.groupsWith(entry.substr(0, equals), option);
    for (std::size_t group = 0; group < values.size(); ++group)
      values[group] = isMeant[group] ? value : values[group];
  }
  return values;
}

std::vector<bool> selectedFacets(const Topology& topology, const std::vector<std::string>& tags,
                                 const std::string& option) {
  const Mesh& mesh = topology.mesh();
  const int k = mesh.dimension - 1;
  const bool hasAll = std::count(tags.begin(), tags.end(), "all") > 0;
  auto marked = hasAll ? topology.outerFacets() : std::vector<bool>(topology.count(k));
  const TagList boundaries(mesh, mesh.facets, mesh.boundaryNames, "boundary");
  for (const auto& tag : tags) {
    if (tag == "all" || (tag == "none" && tags.size() == 1)) continue;
    const auto isMeant = boundaries.groupsWith(tag, option);
    for (int f = 0; f < mesh.facets.size(); ++f) {
      if (!isMeant[mesh.facets.groups[f]]) continue;
      const int facet = topology.find(k, mesh.facets.corners(f), mesh.facets.reference(f).entities[k][0]);
      if (facet < 0)
        fail(option, ": the boundary ", shown(tag),
             " does not lie on the faces of the cells. Embed it before meshing.");
      marked[facet] = true;
    }
  }
  return marked;
}

}  // namespace KForm::Details
