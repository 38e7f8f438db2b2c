#include "smoothing/KForm_SparseCholesky.hpp"

#include <trilinos_amd.h>

#include <algorithm>
#include <array>
#include <new>
#include <numeric>

#include "linalg/KForm_Lanes.hpp"
#include "linalg/KForm_RoundingKernels.hpp"

namespace KForm::Details {
namespace {

/// Pivot k is the energy of a vector that is 1 at k and zero after it, and its rounding scales with the
/// energy that the diagonal gives that vector. So many random right sides estimate that energy. They fall
/// short by the margin once in 1e9 pivots.
constexpr int energyProbes = 8;
constexpr double probeMargin = 100;

using EnergyProbe = Kernels::Pack<energyProbes>;

EnergyProbe randomProbe(int row, double diagonal) {
  const double size = std::sqrt(3 * std::max(diagonal, 0.0) / energyProbes);
  EnergyProbe probe;
  for (int p = 0; p < energyProbes; ++p)
    probe.lane[p] = size * Kernels::unitRandom(static_cast<std::uint64_t>(row) * energyProbes + p);
  return probe;
}

class SparseCholesky {
 public:
  explicit SparseCholesky(const Sparse& A);

  Kernels::CholeskyFactor onDevice() const;

 private:
  /// The part of a row of A up to the diagonal, in the order of the elimination.
  using Row = std::vector<std::pair<int, double>>;

  void analyse(const std::vector<Row>& rows);
  /// Returns the most negative energy met, as a share of what the diagonal gives.
  double factorise(const std::vector<Row>& rows, double tolerance);

  std::vector<int> order_;
  std::vector<int> parents_;         // The elimination tree.
  std::vector<std::size_t> starts_;  // Of L's columns, below the diagonal.
  std::vector<int> lengths_;
  std::vector<int> rows_;
  std::vector<double> values_;
  std::vector<double> inversePivots_;
};

}  // namespace

Elimination eliminationOf(const HostGraph& graph) {
  Elimination result{std::vector<int>(graph.size())};
  std::iota(result.order.begin(), result.order.end(), 0);
  if (graph.columns.empty()) return result;
  std::array<double, TRILINOS_AMD_INFO> facts{};
  if (trilinos_amd_order(graph.size(), graph.offsets.data(), graph.columns.data(), result.order.data(),
                         nullptr, facts.data()) < 0)
    throw std::bad_alloc();
  result.operations = facts[TRILINOS_AMD_NMULTSUBS_LDL];
  return result;
}

SparseCholesky::SparseCholesky(const Sparse& A) {
  const HostGraph graph{toHost(A.offsets), toHost(A.columns)};
  const auto values = toHost(A.values);
  order_ = eliminationOf(graph).order;
  std::vector<int> places(A.rows);
  for (int k = 0; k < A.rows; ++k) places[order_[k]] = k;
  std::vector<Row> rows(A.rows);
  for (int k = 0; k < A.rows; ++k) {
    for (int e = graph.offsets[order_[k]]; e < graph.offsets[order_[k] + 1]; ++e) {
      if (places[graph.columns[e]] <= k) rows[k].emplace_back(places[graph.columns[e]], values[e]);
    }
  }
  analyse(rows);
  const double shown = factorise(rows, probeMargin * Kernels::assemblyRounding);
  if (shown > Kernels::roundingMargin * Kernels::assemblyRounding)
    factorise(rows, Kernels::roundingMargin * shown);
}

void SparseCholesky::analyse(const std::vector<Row>& rows) {
  const int n = static_cast<int>(rows.size());
  parents_.assign(n, n);
  starts_.assign(n + 1, 0);
  std::vector<int> seenIn(n, -1);
  for (int k = 0; k < n; ++k) {
    seenIn[k] = k;
    for (const auto& entry : rows[k]) {
      for (int j = entry.first; seenIn[j] != k; j = parents_[j]) {
        parents_[j] = std::min(parents_[j], k);
        seenIn[j] = k;
        ++starts_[j + 1];
      }
    }
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  rows_.resize(starts_.back());
  values_.resize(starts_.back());
}

// Row k of L solves a triangular system with the rows before it. Its pattern is the union of the paths from
// A's entries up the tree.
double SparseCholesky::factorise(const std::vector<Row>& rows, double tolerance) {
  const int n = static_cast<int>(rows.size());
  lengths_.assign(n, 0);
  inversePivots_.assign(n, 0);
  std::vector<EnergyProbe> probes(n);
  std::vector<int> seenIn(n, -1);
  std::vector<int> pattern;
  std::vector<double> row(n);
  double shown = 0;
  for (int k = 0; k < n; ++k) {
    seenIn[k] = k;
    pattern.clear();
    for (const auto& [column, value] : rows[k]) {
      row[column] += value;
      const auto before = static_cast<std::ptrdiff_t>(pattern.size());
      for (int j = column; std::exchange(seenIn[j], k) != k; j = parents_[j]) pattern.push_back(j);
      std::reverse(pattern.begin() + before, pattern.end());
    }
    const double diagonal = std::exchange(row[k], 0);
    double pivot = diagonal;
    EnergyProbe probe = randomProbe(k, diagonal);
    for (auto j = pattern.rbegin(); j != pattern.rend(); ++j) {
      const double entry = std::exchange(row[*j], 0);
      if (inversePivots_[*j] == 0) continue;
      const std::size_t end = starts_[*j] + lengths_[*j]++;
      for (std::size_t e = starts_[*j]; e < end; ++e) row[rows_[e]] -= values_[e] * entry;
      rows_[end] = k;
      values_[end] = entry * inversePivots_[*j];
      pivot -= values_[end] * entry;
      probe += -values_[end] * probes[*j];
    }
    probes[k] = probe;
    const double scale = std::max(diagonal, (probe * probe).folded<1>().lane[0]);
    if (pivot > tolerance * scale && scale > 0) inversePivots_[k] = 1 / pivot;
    if (-pivot < Kernels::largestRounding * scale && scale > 0) shown = std::max(shown, -pivot / scale);
  }
  return shown;
}

Kernels::CholeskyFactor SparseCholesky::onDevice() const {
  const int n = static_cast<int>(order_.size());
  Kernels::CholeskyFactor factor{toDevice("order", order_),     toDevice("starts", starts_),
                                 toDevice("lengths", lengths_), toDevice("rows", rows_),
                                 toDevice("factor", values_),   toDevice("inverse pivots", inversePivots_),
                                 allocate<double>("work", n)};
  if (!onDevicePath()) return factor;
  std::vector<int> heights(n + 1);
  for (int k = 0; k < n; ++k) heights[parents_[k]] = std::max(heights[parents_[k]], heights[k] + 1);
  const int count = heights.back();
  heights.pop_back();
  const Sparse byHeight = Kernels::transpose(Kernels::selection(toDevice("heights", heights)), count);
  factor.byHeight = byHeight.columns;
  factor.heightStarts = toHost(byHeight.offsets);
  return factor;
}

Kernels::CholeskyFactor choleskyFactor(const Sparse& A) { return SparseCholesky(A).onDevice(); }

}  // namespace KForm::Details
