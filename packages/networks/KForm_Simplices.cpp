#include "networks/KForm_Simplices.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

/// For each node, the first simplex of dimension k that starts with it or with a later one.
std::vector<int> firstSimplices(const Simplices& complex, int k) {
  std::vector<int> firsts(complex.count(0) + 1);
  for (int i = 0; i < complex.count(k); ++i) ++firsts[complex.simplex(k, i)[0] + 1];
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  return firsts;
}

int indexOf(const Simplices& complex, const std::vector<int>& firsts, const std::vector<int>& simplex) {
  const int k = static_cast<int>(simplex.size()) - 1;
  int low = firsts[simplex[0]];
  for (int high = firsts[simplex[0] + 1]; low < high;) {
    const int middle = low + (high - low) / 2;
    if (std::lexicographical_compare(complex.simplex(k, middle), complex.simplex(k, middle + 1),
                                     simplex.begin(), simplex.end())) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

}  // namespace

std::vector<HostMatrix> Simplices::derivatives() const {
  std::vector<HostMatrix> D(dimension());
  std::vector<int> face;
  for (int k = 0; k < dimension(); ++k) {
    const auto firsts = firstSimplices(*this, k);
    D[k].columns = count(k);
    for (int i = 0; i < count(k + 1); ++i) {
      // Leaving out the last node first gives the faces in ascending order.
      for (int left = k + 1; left >= 0; --left) {
        face.assign(simplex(k + 1, i), simplex(k + 1, i + 1));
        face.erase(face.begin() + left);
        D[k].append(indexOf(*this, firsts, face), left % 2 == 0 ? 1 : -1);
      }
      D[k].endRow();
    }
  }
  return D;
}

Simplices closureOf(const std::vector<std::vector<long long>>& listed, std::vector<long long>& ids) {
  ids.clear();
  for (const auto& simplex : listed) ids.insert(ids.end(), simplex.begin(), simplex.end());
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  std::vector<std::vector<std::vector<int>>> bySize(3);
  for (const auto& simplex : listed) {
    std::set<int> nodes;
    for (const long long id : simplex)
      nodes.insert(static_cast<int>(std::lower_bound(ids.begin(), ids.end(), id) - ids.begin()));
    bySize.resize(std::max(bySize.size(), nodes.size() + 1));
    bySize[nodes.size()].emplace_back(nodes.begin(), nodes.end());
  }
  Simplices complex{std::vector<std::vector<int>>(bySize.size() - 1)};
  for (std::size_t size = bySize.size() - 1; size > 0; --size) {
    auto& simplices = bySize[size];
    std::sort(simplices.begin(), simplices.end());
    simplices.erase(std::unique(simplices.begin(), simplices.end()), simplices.end());
    for (const auto& simplex : simplices) {
      complex.nodes[size - 1].insert(complex.nodes[size - 1].end(), simplex.begin(), simplex.end());
      for (std::ptrdiff_t left = 0; size > 1 && left < static_cast<std::ptrdiff_t>(size); ++left) {
        auto& face = bySize[size - 1].emplace_back(simplex);
        face.erase(face.begin() + left);
      }
    }
  }
  return complex;
}

void addCliques(Simplices& graph, int dimension, double most) {
  const auto firsts = firstSimplices(graph, 1);
  const auto isLinked = [&](int from, int to) {
    const int edge = indexOf(graph, firsts, {from, to});
    return edge < firsts[from + 1] && graph.simplex(1, edge)[1] == to;
  };
  double total = graph.count(0) + graph.count(1);
  for (int k = 1; k < dimension; ++k) {
    std::vector<int> next;
    // Two simplices that differ in their last nodes alone make a larger one if those are linked.
    for (int i = 0; i < graph.count(k); ++i) {
      const int* base = graph.simplex(k, i);
      for (int j = i + 1; j < graph.count(k) && std::equal(base, base + k, graph.simplex(k, j)); ++j) {
        if (!isLinked(base[k], graph.simplex(k, j)[k])) continue;
        if (++total > most)
          fail("The links make more than ", static_cast<long long>(most),
               " simplices. Keep only the shorter links, or raise --max-simplices.");
        next.insert(next.end(), base, base + k + 1);
        next.push_back(graph.simplex(k, j)[k]);
      }
    }
    graph.nodes.push_back(std::move(next));
  }
}

int componentsOf(const HostMatrix& gradient) {
  std::vector<int> parents(gradient.columns);
  std::iota(parents.begin(), parents.end(), 0);
  const auto rootOf = [&](int node) {
    while (parents[node] != node) node = parents[node] = parents[parents[node]];
    return node;
  };
  int components = gradient.columns;
  for (int edge = 0; edge < gradient.rows; ++edge) {
    const int from = rootOf(gradient.indices[gradient.offsets[edge]]);
    const int to = rootOf(gradient.indices[gradient.offsets[edge] + 1]);
    components -= from != to ? 1 : 0;
    parents[std::max(from, to)] = std::min(from, to);
  }
  return components;
}

}  // namespace KForm::Details
