#include "mesh/KForm_MeshBuilder.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

/// For each cell, the first one with the same nodes.
std::vector<int> firstCopies(const Cells& cells) {
  Cells sorted = cells;
  for (int c = 0; c < cells.size(); ++c)
    std::sort(&sorted.nodes[cells.offsets[c]], sorted.nodes.data() + cells.offsets[c + 1]);
  const auto isBefore = [&](int a, int b) {
    return std::lexicographical_compare(sorted.corners(a), sorted.corners(a + 1), sorted.corners(b),
                                        sorted.corners(b + 1));
  };
  std::vector<int> order(cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), isBefore);
  std::vector<int> firsts(cells.size());
  for (int i = 0; i < cells.size(); ++i) {
    firsts[order[i]] = i > 0 && !isBefore(order[i - 1], order[i]) ? firsts[order[i - 1]] : order[i];
  }
  return firsts;
}

}  // namespace

void MeshBuilder::addNode(long long id, const Point& point) {
  if (!nodeOfId_.emplace(id, static_cast<int>(points_.size())).second)
    fail(name_, " lists node ", id, " twice. Write the mesh again.");
  points_.push_back(point);
}

int MeshBuilder::nodeOf(long long id) const {
  const auto found = nodeOfId_.find(id);
  if (found == nodeOfId_.end())
    fail(name_, " refers to node ", id, ", which it does not list. Write the mesh again.");
  return found->second;
}

int MeshBuilder::firstTwin(int point) {
  while (twins_.size() < points_.size()) twins_.push_back(static_cast<int>(twins_.size()));
  while (twins_[point] != point) point = twins_[point] = twins_[twins_[point]];
  return point;
}

void MeshBuilder::join(long long id, long long other) {
  const int first = firstTwin(nodeOf(id));
  const int second = firstTwin(nodeOf(other));
  twins_[std::max(first, second)] = std::min(first, second);
}

int MeshBuilder::group(const std::vector<int>& physicalTags, int partTag) {
  return groups_.emplace(Group(physicalTags, partTag), static_cast<int>(groups_.size())).first->second;
}

void MeshBuilder::addElement(Shape shape, const std::vector<long long>& nodes, int group) {
  const ReferenceCell& cell = referenceCell(shape);
  std::array<int, 8> corners = {};
  for (std::size_t c = 0; c < cell.corners.size(); ++c) {
    corners[c] = nodeOf(nodes[c]);
    if (std::count(corners.data(), corners.data() + c, corners[c]) > 0) {
      fail(name_, " has an element with node ", nodes[c], " at two corners. Mesh the geometry again.");
    }
  }
  elements_[cell.dimension].add(shape, corners.data(), group);
}

Cells MeshBuilder::withTags(const Cells& cells, Mesh& mesh) const {
  std::vector<const Group*> byIndex(groups_.size());
  for (const auto& [group, index] : groups_) byIndex[index] = &group;
  const bool hasPhysical = std::any_of(cells.groups.begin(), cells.groups.end(),
                                       [&](int group) { return !byIndex[group]->first.empty(); });
  const auto firsts = firstCopies(cells);
  std::map<int, std::vector<int>> groupsOfCopies;
  for (int c = 0; c < cells.size(); ++c) {
    if (firsts[c] != c) groupsOfCopies[firsts[c]].push_back(cells.groups[c]);
  }
  Cells result;
  std::map<std::vector<int>, int> merged;
  std::vector<int> parts;
  for (int c = 0; c < cells.size(); ++c) {
    if (firsts[c] != c) continue;
    parts.assign(1, cells.groups[c]);
    if (const auto copies = groupsOfCopies.find(c); copies != groupsOfCopies.end()) {
      parts.insert(parts.end(), copies->second.begin(), copies->second.end());
    }
    const auto [entry, isNew] = merged.try_emplace(parts, static_cast<int>(mesh.groups.size()));
    if (isNew) {
      std::set<int> tags;
      for (const int part : parts) {
        tags.insert(byIndex[part]->first.begin(), byIndex[part]->first.end());
        if (!hasPhysical) tags.insert(byIndex[part]->second);
      }
      mesh.groups.emplace_back(tags.begin(), tags.end());
    }
    result.add(cells.shapes[c], cells.corners(c), entry->second);
  }
  return result;
}

Mesh MeshBuilder::finish() {
  Mesh mesh;
  mesh.dimension = elements_[3].size() > 0 ? 3 : 2;
  if (elements_[mesh.dimension].size() == 0) {
    fail(name_,
         " has no surface or volume elements. Mesh it in two or three dimensions, with the cells in a "
         "physical group.");
  }
  for (std::size_t p = 0; p < points_.size() && !twins_.empty(); ++p)
    mesh.twins.push_back(firstTwin(static_cast<int>(p)));
  mesh.points = std::move(points_);
  mesh.cells = withTags(elements_[mesh.dimension], mesh);
  mesh.facets = withTags(elements_[mesh.dimension - 1], mesh);
  mesh.regionNames = names_[mesh.dimension];
  mesh.boundaryNames = names_[mesh.dimension - 1];
  dropUnusedPoints(mesh);
  return mesh;
}

}  // namespace KForm::Details
