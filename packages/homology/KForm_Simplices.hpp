#pragma once

// Abstract simplicial complexes of any dimension.

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

/// For each dimension k, the simplices as runs of k + 1 ascending nodes, in lexicographic order.
struct Simplices {
  std::vector<std::vector<int>> nodes;

  int dimension() const { return static_cast<int>(nodes.size()) - 1; }
  int count(int k) const { return static_cast<int>(nodes[k].size() / (k + 1)); }
  const int* simplex(int k, int i) const { return nodes[k].data() + static_cast<std::size_t>(i) * (k + 1); }

  /// D0, D1, ..., with each simplex oriented by its ascending nodes.
  std::vector<HostMatrix> derivatives() const;
};

/// The listed simplices with all their faces, of at least dimension 1. The nodes are numbered in the order of
/// their ids, which `ids` receives.
Simplices closureOf(const std::vector<std::vector<long long>>& listed, std::vector<long long>& ids);

/// Adds every set of mutually linked nodes to a graph, up to the dimension. More than `most` simplices are an
/// error.
void addCliques(Simplices& graph, int dimension, double most);

}  // namespace KForm::Details
