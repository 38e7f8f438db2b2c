#pragma once

// Graphs that are no meshes, and one that is.

#include <algorithm>
#include <array>
#include <random>

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Testing {

/// The two nodes of each link. Links may repeat, and may join a node to itself.
using LinkList = std::vector<std::vector<long long>>;

/// Erdos and Renyi's graph.
inline LinkList randomLinks(int nodes, int links, unsigned seed) {
  std::mt19937 generator(seed);
  LinkList list(links, {0, 0});
  for (auto& link : list) {
    for (long long& node : link) node = static_cast<long long>(generator() % nodes);
  }
  return list;
}

/// Each node links to three earlier ones, which it draws in proportion to their links.
inline LinkList linksWithHubs(int nodes, unsigned seed) {
  std::mt19937 generator(seed);
  LinkList list = {{0, 1}};
  for (int node = 2; node < nodes; ++node) {
    const std::size_t ends = 2 * list.size();
    for (int l = 0; l < 3; ++l) {
      const std::size_t end = generator() % ends;
      list.push_back({list[end / 2][end % 2], node});
    }
  }
  return list;
}

/// A ring on which each node links to the next four, but one link in five leads anywhere.
inline LinkList smallWorldLinks(int nodes, unsigned seed) {
  std::mt19937 generator(seed);
  LinkList list;
  for (long long node = 0; node < nodes; ++node) {
    for (long long ahead = 1; ahead <= 4; ++ahead)
      list.push_back(
          {node, (generator() % 5 == 0 ? static_cast<long long>(generator()) : node + ahead) % nodes});
  }
  return list;
}

/// The links of a grid along one axis. Its nodes are numbered from `first`.
inline LinkList gridLinks(std::array<int, 3> sides, int axis, long long first = 0) {
  const std::array<int, 3> strides = {1, sides[0], sides[0] * sides[1]};
  LinkList list;
  for (int node = 0; node < strides[2] * sides[2]; ++node) {
    if (node / strides[axis] % sides[axis] > 0) list.push_back({first + node - strides[axis], first + node});
  }
  return list;
}

inline LinkList operator+(LinkList list, const LinkList& more) {
  list.insert(list.end(), more.begin(), more.end());
  return list;
}

/// Every node has a diagonal entry, which is 1 if it has no link.
inline Details::HostMatrix laplacianOf(const LinkList& links) {
  std::vector<Details::Triplet> entries;
  std::vector<bool> isLinked;
  for (const auto& link : links) {
    const auto i = static_cast<int>(link[0]);
    const auto j = static_cast<int>(link[1]);
    if (i == j) continue;
    entries.insert(entries.end(), {{i, i, 1}, {i, j, -1}, {j, i, -1}, {j, j, 1}});
    isLinked.resize(std::max<std::size_t>(isLinked.size(), std::max(i, j) + 1));
    isLinked[i] = isLinked[j] = true;
  }
  const auto nodes = static_cast<int>(isLinked.size());
  for (int i = 0; i < nodes; ++i) {
    if (!isLinked[i]) entries.push_back({i, i, 1});
  }
  return Details::fromTriplets(nodes, nodes, entries);
}

}  // namespace KForm::Testing
