#include "homology/KForm_Cohomology.hpp"

#include <algorithm>
#include <numeric>

#include "homology/KForm_SampledCocycles.hpp"

namespace KForm::Details {
namespace {

/// For each row, the latest of its columns' times.
std::vector<int> timesOfRows(const HostMatrix& D, const std::vector<int>& times) {
  std::vector<int> latest(D.rows);
  for (int i = 0; i < D.rows; ++i) {
    for (auto e = D.offsets[i]; e < D.offsets[i + 1]; ++e)
      latest[i] = std::max(latest[i], times[D.indices[e]]);
  }
  return latest;
}

/// The cells that are not flagged, by their times, which lie below `end`.
std::vector<int> othersByTime(const std::vector<bool>& flags, const std::vector<int>& times, int end) {
  std::vector<int> starts(end + 1);
  for (std::size_t i = 0; i < flags.size(); ++i) starts[times[i] + 1] += flags[i] ? 0 : 1;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> cells(starts.back());
  for (int i = 0; i < static_cast<int>(flags.size()); ++i) {
    if (!flags[i]) cells[starts[times[i]]++] = i;
  }
  return cells;
}

/// The 1-cocycles of a complex of triangles. Elimination and sampling take turns with ever more work.
/// Meshes and Rips complexes end in the first turn.
IntegerKernel cocyclesOfTriangles(const std::vector<HostMatrix>& D, const IntegerKernel& forest,
                                  const std::vector<int>& unknowns) {
  constexpr std::size_t iterationsForATerm = 64;
  for (std::size_t terms = 16;; terms *= 4) {  // For each entry of D1.
    auto kernel = integerKernelWithin(terms * D[1].values.size(), D[1], unknowns);
    if (!kernel) kernel = sampledCocycles(D[0], D[1], forest, unknowns, iterationsForATerm * terms);
    if (kernel) return std::move(*kernel);
  }
}

}  // namespace

// A cell's time is when the spanning tree reaches its last node. The earliest open cell lies right behind a
// hole, where the tree's branches meet, so the cocycle and the cycle that start from it are short.
Cohomology::Cohomology(const std::vector<HostMatrix>& derivatives) : D_(derivatives) {
  const int nodes = D_.front().columns;
  std::vector<int> times(nodes);
  std::iota(times.begin(), times.end(), 0);
  kernels_.push_back(integerKernel(D_.front(), times));
  for (int time = 0; time < nodes; ++time) times[kernels_.front().order[time]] = time;
  for (int k = 1; k < static_cast<int>(D_.size()); ++k) {
    times = timesOfRows(D_[k - 1], times);
    const auto unknowns = othersByTime(treeOf(k), times, nodes);
    kernels_.push_back(D_.size() == 2 ? cocyclesOfTriangles(D_, kernels_.front(), unknowns)
                                      : integerKernel(D_[k], unknowns));
  }
}

std::vector<int> Cohomology::bettiNumbers() const {
  std::vector<int> betti(kernels_.size());
  std::transform(kernels_.begin(), kernels_.end(), betti.begin(),
                 [](const IntegerKernel& kernel) { return kernel.basis.columns; });
  int rank = 0;
  for (std::size_t k = 0; k < D_.size(); ++k) rank = D_[k].columns - rank - betti[k];
  betti.push_back(D_.back().rows - rank);
  return betti;
}

// Each free cell closes one cycle with the tree. In the top degree all cells take part, so the tree only sets
// their order, and need not be whole.
HostMatrix Cohomology::cycles(int k) const {
  const bool isTop = k == static_cast<int>(D_.size());
  const auto& tree = treeOf(k);
  std::vector<int> cells = isTop ? std::vector<int>() : kernels_[k].freeUnknowns;
  for (const bool isInTree : {false, true}) {
    for (int i = 0; i < static_cast<int>(tree.size()) && (isInTree || isTop); ++i) {
      if (tree[i] == isInTree) cells.push_back(i);
    }
  }
  return integerKernel(transposed(D_[k - 1]), cells).basis;
}

}  // namespace KForm::Details
