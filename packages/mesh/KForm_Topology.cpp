#include "mesh/KForm_Topology.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
Topology::OrientedKey Topology::keyOf(const int* points, const std::vector<int>& corners) const {
  const int n = static_cast<int>(corners.size());
  int lowest = 0;
  for (int c = 1; c < n; ++c) {
    if (nodeOf(points[corners[c]]) < nodeOf(points[corners[lowest]])) lowest = c;
  }
  const auto around = [&](int step) { return nodeOf(points[corners[(lowest + n + step) % n]]); };
  OrientedKey result;
  result.isReversed = n == 2 ? lowest == 1 : around(-1) < around(1);
  for (int c = 0; c < n; ++c) result.key[c] = around(result.isReversed ? -c : c);
  return result;
}

Topology::Topology(const Mesh& mesh, bool joinsTwins)
    : mesh_(&mesh), nodes_(static_cast<int>(mesh.points.size())) {
  if (joinsTwins && !mesh.twins.empty()) {
    nodeOfPoint_ = nodesOfPoints(mesh);
    nodes_ = *std::max_element(nodeOfPoint_.begin(), nodeOfPoint_.end()) + 1;
  }
  for (int k = 1; k < mesh.dimension; ++k) number(k);
  if (!nodeOfPoint_.empty()) checkPeriodic();
}

// Entities are told apart by their nodes. Copies of one edge have the same length, and a facet has two cells.
void Topology::checkPeriodic() const {
  const Cells& cells = mesh_->cells;
  const int k = mesh_->dimension - 1;
  std::vector<int> uses(count(k));
  std::vector<double> lengths(count(1));
  bool isSound = true;
  for (int c = 0; c < cells.size(); ++c) {
    int local = 0;
    for (const auto& ends : cells.reference(c).entities[1]) {
      const int from = cells.corners(c)[ends[0]];
      const int to = cells.corners(c)[ends[1]];
      const double length =
          dot(mesh_->points[to] - mesh_->points[from], mesh_->points[to] - mesh_->points[from]);
      const double known = std::exchange(lengths[entity(1, c, local++).entity], length);
      isSound =
          isSound && nodeOf(from) != nodeOf(to) && (known == 0 || std::abs(known - length) < 1e-3 * length);
    }
    for (const Incidence& facet : cells.reference(c).boundaries[k + 1][0])
      isSound = isSound && ++uses[entity(k, c, facet.entity).entity] <= 2;
  }
  if (!isSound)
    fail(
        "The periodic mesh is so coarse that different edges have the same nodes. Mesh it with at least "
        "three cells across each period.");
}

void Topology::number(int k) {
  struct Use {
    Key key;
    int sign;
    std::size_t place;
  };
  const Cells& cells = mesh_->cells;
  Entities& entities = entities_[k];
  std::vector<std::ptrdiff_t> starts(static_cast<std::size_t>(nodes_) + 2);
  entities.cellOffsets = {0};
  for (int c = 0; c < cells.size(); ++c) {
    const auto& locals = cells.reference(c).entities[k];
    for (const auto& corners : locals) ++starts[keyOf(cells.corners(c), corners).key[0] + 2];
    entities.cellOffsets.push_back(entities.cellOffsets.back() + locals.size());
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Use> uses(entities.cellOffsets.back());
  for (int c = 0; c < cells.size(); ++c) {
    std::size_t place = entities.cellOffsets[c];
    for (const auto& corners : cells.reference(c).entities[k]) {
      const auto [key, isReversed] = keyOf(cells.corners(c), corners);
      uses[starts[key[0] + 1]++] = {key, isReversed ? -1 : 1, place++};
    }
  }
  entities.ofCells.resize(uses.size());
  entities.firstOfNode = {0};
  for (int node = 0; node < nodes_; ++node) {
    const auto begin = uses.begin() + starts[node];
    const auto end = uses.begin() + starts[node + 1];
    std::sort(begin, end, [](const Use& a, const Use& b) { return a.key < b.key; });
    for (auto use = begin; use != end; ++use) {
      if (use == begin || use->key != entities.keys.back()) entities.keys.push_back(use->key);
      const int index = static_cast<int>(entities.keys.size()) - 1;
      entities.ofCells[use->place] = use->sign > 0 ? index : ~index;
    }
    entities.firstOfNode.push_back(static_cast<int>(entities.keys.size()));
  }
}

int Topology::count(int k) const {
  if (k == 0) return nodes_;
  return k == mesh_->dimension ? mesh_->cells.size() : static_cast<int>(entities_[k].keys.size());
}

Incidence Topology::entity(int k, int cell, int local) const {
  if (k == 0) return {nodeOf(mesh_->cells.corners(cell)[local]), 1};
  if (k == mesh_->dimension) return {cell, 1};
  const int coded = entities_[k].ofCells[entities_[k].cellOffsets[cell] + local];
  return coded < 0 ? Incidence{~coded, -1} : Incidence{coded, 1};
}

int Topology::find(int k, const int* nodes, const std::vector<int>& corners) const {
  const Key key = keyOf(nodes, corners).key;
  if (k == 0) return key[0];
  const Entities& entities = entities_[k];
  const auto end = entities.keys.begin() + entities.firstOfNode[key[0] + 1];
  const auto found = std::find(entities.keys.begin() + entities.firstOfNode[key[0]], end, key);
  return found == end ? -1 : static_cast<int>(found - entities.keys.begin());
}

HostMatrix Topology::derivative(int k) const {
  std::vector<Triplet> triplets;
  std::vector<bool> isDone(count(k + 1));
  for (int c = 0; c < mesh_->cells.size(); ++c) {
    const auto& boundaries = mesh_->cells.reference(c).boundaries[k + 1];
    for (int local = 0; local < static_cast<int>(boundaries.size()); ++local) {
      const Incidence row = entity(k + 1, c, local);
      if (isDone[row.entity]) continue;
      isDone[row.entity] = true;
      for (const Incidence& part : boundaries[local]) {
        const Incidence column = entity(k, c, part.entity);
        triplets.push_back(
            {row.entity, column.entity, static_cast<double>(row.sign * part.sign * column.sign)});
      }
    }
  }
  return fromTriplets(count(k + 1), count(k), triplets);
}

std::vector<bool> Topology::outerFacets() const {
  const int k = mesh_->dimension - 1;
  std::vector<bool> isSeen(count(k));
  std::vector<bool> isOuter(count(k));
  for (int c = 0; c < mesh_->cells.size(); ++c) {
    for (const Incidence& local : mesh_->cells.reference(c).boundaries[k + 1][0]) {
      const int facet = entity(k, c, local.entity).entity;
      isOuter[facet] = !isSeen[facet];
      isSeen[facet] = true;
    }
  }
  return isOuter;
}

std::vector<bool> Topology::closure(int k, const std::vector<bool>& facets) const {
  std::vector<bool> marked = facets;
  for (int j = mesh_->dimension - 2; j >= k; --j) {
    const HostMatrix D = derivative(j);
    std::vector<bool> lower(D.columns);
    for (int i = 0; i < D.rows; ++i) {
      for (auto e = D.offsets[i]; marked[i] && e < D.offsets[i + 1]; ++e) lower[D.indices[e]] = true;
    }
    marked = std::move(lower);
  }
  return marked;
}

}  // namespace KForm::Details
