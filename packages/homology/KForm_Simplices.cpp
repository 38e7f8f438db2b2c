#include "homology/KForm_Simplices.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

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

/// The place of a simplex that the complex has.
int indexOf(const Simplices& complex, const std::vector<int>& firsts, int k, const int* simplex) {
  int low = firsts[simplex[0]];
  for (int high = firsts[simplex[0] + 1]; low < high;) {
    const int middle = low + (high - low) / 2;
    if (std::lexicographical_compare(complex.simplex(k, middle) + 1, complex.simplex(k, middle + 1),
                                     simplex + 1, simplex + k + 1)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/// The first k-simplex from `begin` to `end` for which isBefore(simplex) is false, or `end`. It must be true
/// up to some place and false from there on. The time is logarithmic in the distance from `begin`.
template <class IsBefore>
int gallop(const Simplices& complex, int k, int begin, int end, const IsBefore& isBefore) {
  int step = 1;
  for (; step <= end - begin && isBefore(complex.simplex(k, begin + step - 1)); step *= 2) begin += step;
  while ((step /= 2) > 0) {
    if (step <= end - begin && isBefore(complex.simplex(k, begin + step - 1))) begin += step;
  }
  return begin;
}

/// Runs of so many of the nodes, in lexicographic order and without repeats.
std::vector<int> sortedRuns(const std::vector<int>& runs, int size, int nodes) {
  std::vector<std::ptrdiff_t> starts(static_cast<std::size_t>(nodes) + 2);
  for (std::size_t r = 0; r < runs.size(); r += size) ++starts[runs[r] + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<const int*> order(runs.size() / size);
  for (std::size_t r = 0; r < runs.size(); r += size) order[starts[runs[r] + 1]++] = &runs[r];

  const auto isBefore = [size](const int* a, const int* b) {
    return std::lexicographical_compare(a, a + size, b, b + size);
  };
  std::vector<int> sorted;
  for (int node = 0; node < nodes; ++node) {
    const auto begin = order.begin() + starts[node];
    const auto end = order.begin() + starts[node + 1];
    std::sort(begin, end, isBefore);
    for (auto run = begin; run != end; ++run) {
      if (run == begin || isBefore(run[-1], *run)) sorted.insert(sorted.end(), *run, *run + size);
    }
  }
  return sorted;
}

}  // namespace

std::vector<HostMatrix> Simplices::derivatives() const {
  std::vector<HostMatrix> D(dimension());
  std::vector<int> face;
  for (int k = 0; k < dimension(); ++k) {
    const auto firsts = firstSimplices(*this, k);
    D[k].columns = count(k);
    D[k].indices.reserve(nodes[k + 1].size());
    D[k].values.reserve(nodes[k + 1].size());
    for (int i = 0; i < count(k + 1); ++i) {
      // Leaving out the last node first gives the faces in ascending order.
      const int* corners = simplex(k + 1, i);
      face.assign(corners, corners + k + 1);
      for (int left = k + 1; left >= 0; --left) {
        if (left <= k) face[left] = corners[left + 1];
        D[k].append(indexOf(*this, firsts, k, face.data()), left % 2 == 0 ? 1 : -1);
      }
      D[k].endRow();
    }
  }
  return D;
}

Simplices closureOf(const std::vector<std::vector<long long>>& listed, std::vector<long long>& ids) {
  std::unordered_map<long long, int> numbers;
  for (const auto& simplex : listed) {
    for (const long long id : simplex) numbers.try_emplace(id);
  }
  ids.resize(numbers.size());
  std::transform(numbers.begin(), numbers.end(), ids.begin(), [](const auto& entry) { return entry.first; });
  std::sort(ids.begin(), ids.end());
  const int count = static_cast<int>(ids.size());
  for (int node = 0; node < count; ++node) numbers[ids[node]] = node;

  Simplices complex{{{}, {}}};
  std::vector<int> corners;
  for (const auto& simplex : listed) {
    corners.clear();
    for (const long long id : simplex) corners.push_back(numbers[id]);
    std::sort(corners.begin(), corners.end());
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    if (corners.size() < 2) continue;
    complex.nodes.resize(std::max(complex.nodes.size(), corners.size()));
    auto& runs = complex.nodes[corners.size() - 1];
    runs.insert(runs.end(), corners.begin(), corners.end());
  }
  for (int k = complex.dimension(); k > 0; --k) {
    complex.nodes[k] = sortedRuns(complex.nodes[k], k + 1, count);
    for (int i = 0; k > 1 && i < complex.count(k); ++i) {
      for (int left = 0; left <= k; ++left) {
        for (int c = 0; c < k; ++c)
          complex.nodes[k - 1].push_back(complex.simplex(k, i)[c < left ? c : c + 1]);
      }
    }
  }
  complex.nodes[0].resize(count);
  std::iota(complex.nodes[0].begin(), complex.nodes[0].end(), 0);
  return complex;
}

void addCliques(Simplices& graph, int dimension, double most) {
  const auto firsts = firstSimplices(graph, 1);
  double total = graph.count(0) + graph.count(1);
  for (int k = 1; k < dimension; ++k) {
    std::vector<int> next;
    // Two simplices that differ in their last nodes alone make a larger one if those are linked. Both the
    // links of the first's last node and the last nodes of the others ascend. Each list skips ahead to the
    // other's next node, so that a hub's long list is not read for each of its neighbours.
    int siblingsEnd = 0;
    for (int i = 0; i < graph.count(k); ++i) {
      const int* base = graph.simplex(k, i);
      int link = firsts[base[k]];
      const int end = firsts[base[k] + 1];
      while (siblingsEnd < graph.count(k) && std::equal(base, base + k, graph.simplex(k, siblingsEnd)))
        ++siblingsEnd;
      for (int j = i + 1; link < end && j < siblingsEnd;) {
        const int last = graph.simplex(k, j)[k];
        const int linked = graph.simplex(1, link)[1];
        if (linked < last) {
          link = gallop(graph, 1, link + 1, end, [&](const int* edge) { return edge[1] < last; });
          continue;
        }
        j = gallop(graph, k, j + 1, siblingsEnd, [&](const int* sibling) { return sibling[k] < linked; });
        if (linked > last) continue;
        if (++total > most)
          fail("The links make more than ", static_cast<long long>(most),
               " simplices. Keep only the shorter links, or raise --max-simplices.");
        next.insert(next.end(), base, base + k + 1);
        next.push_back(last);
      }
    }
    graph.nodes.push_back(std::move(next));
  }
}

}  // namespace KForm::Details
