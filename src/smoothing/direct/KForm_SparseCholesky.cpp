#include "smoothing/direct/KForm_SparseCholesky.hpp"

#include <trilinos_amd.h>

#include <algorithm>
#include <array>
#include <new>
#include <numeric>

#include "linalg/KForm_Lanes.hpp"
#include "precision/KForm_Rounding.hpp"
#include "smoothing/direct/KForm_InvertedFactor.hpp"
#include "smoothing/direct/KForm_Pivoting.hpp"

namespace KForm::Details {
namespace {

/// Pivot k equals v^T A v for v = L^-T e_k, and its rounding scales with v^T diag(A) v. A *probe* is a random
/// right side r whose variances are proportional to diag(A). Summed over the probes, (L^-1 r)[k]^2 estimates
/// that scale. The estimate is too low by the factor roundingMargin^2 for about one pivot in 1e7, or fewer.
constexpr int energyProbes = 8;

using EnergyProbe = Kernels::Pack<energyProbes>;

EnergyProbe randomProbe(int row, double diagonal) {
  const double size = std::sqrt(3 * std::max(diagonal, 0.0) / energyProbes);
  EnergyProbe probe;
  for (int p = 0; p < energyProbes; ++p)
    probe.lane[p] = size * Kernels::unitRandom(static_cast<std::uint64_t>(row) * energyProbes + p);
  return probe;
}

/// A left-looking factorisation by supernodes: runs of columns that have one pattern. The unknowns of a
/// supernode can change places without fill, and are pivoted among each other.
class SparseCholesky {
 public:
  explicit SparseCholesky(const Sparse& A);

  Kernels::CholeskyFactor onDevice(const Context& context) &&;

 private:
  /// The part of a row of A up to the diagonal, in the order of the elimination.
  using Row = std::vector<std::pair<int, double>>;

  int size() const { return static_cast<int>(order_.size()); }
  int length(int column) const { return static_cast<int>(starts_[column + 1] - starts_[column]); }
  /// An entry of L below the diagonal. Within the column's supernode, `row` is the true row. The stored rows
  /// below the supernode are numbered consecutively from its end.
  double& entry(int row, int column) { return values_[starts_[column] + (row - column - 1)]; }

  void analyse(const std::vector<Row>& rows);
  void load(const std::vector<Row>& rows);
  /// Returns the observed rounding: the largest -pivot / (v^T diag(A) v).
  double factorise(const std::vector<Row>& rows, double tolerance);
  int subtractEarlier(int first, int from, int end);
  void choosePivot(int first, int k);
  void eliminate(int k);

  std::vector<int> order_;           // Before the pivoting, as are the indices in rows_.
  std::vector<int> parents_;         // The elimination tree.
  std::vector<int> ends_;            // One past the last column of each column's supernode.
  std::vector<std::size_t> starts_;  // Column offsets of L, below the diagonal.
  std::vector<int> rows_;
  std::vector<double> values_;

  std::vector<int> pivoted_;  // Where each unknown was before the pivoting.
  std::vector<double> diagonal_;
  std::vector<double> pivots_;  // The Schur complement's diagonal. Ends as D, with 0 for dependent unknowns.
  std::vector<EnergyProbe> probes_;
  std::vector<int> places_;  // For each row of the current supernode, its index for `entry`.
  std::vector<double> work_;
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
  const double shown = factorise(rows, roundingMargin * roundingMargin * assemblyRounding);
  if (shown > roundingMargin * assemblyRounding) factorise(rows, roundingMargin * shown);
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
  ends_.resize(n);
  for (int k = n - 1; k >= 0; --k)
    ends_[k] = k + 1 < n && parents_[k] == k + 1 && length(k) == length(k + 1) + 1 ? ends_[k + 1] : k + 1;
}

// The pattern of L's row k is the union of the paths from A's entries up the tree.
void SparseCholesky::load(const std::vector<Row>& rows) {
  std::vector<std::size_t> next = starts_;
  std::vector<int> seenIn(size(), -1);
  work_.assign(size(), 0);
  diagonal_.resize(size());
  probes_.resize(size());
  for (int k = 0; k < size(); ++k) {
    seenIn[k] = k;
    for (const auto& [column, value] : rows[k]) work_[column] += value;
    for (const auto& given : rows[k]) {
      for (int j = given.first; std::exchange(seenIn[j], k) != k; j = parents_[j]) {
        rows_[next[j]] = k;
        values_[next[j]++] = std::exchange(work_[j], 0);
      }
    }
    diagonal_[k] = std::exchange(work_[k], 0);
    probes_[k] = randomProbe(k, diagonal_[k]);
  }
  pivots_ = diagonal_;
  pivoted_.resize(size());
  std::iota(pivoted_.begin(), pivoted_.end(), 0);
  places_.resize(size());
}

/// Subtracts the contribution of an earlier supernode, which begins at column `first`, from the current one,
/// which ends at column `end`. `from` indexes the rows below the earlier supernode, and is the first of them
/// in the current one. Returns the index of the first such row at or beyond `end`.
int SparseCholesky::subtractEarlier(int first, int from, int end) {
  const int last = ends_[first] - 1;
  const int count = length(last);
  const int* const below = rows_.data() + starts_[last];
  double* const sums = work_.data();
  for (; from < count && below[from] < end; ++from) {
    std::fill(sums + from, sums + count, 0.0);
    for (int j = first; j <= last; ++j) {
      const double* const column = &entry(last + 1, j);
      const double factor = column[from] * pivots_[j];
      if (factor == 0) continue;
      for (int t = from; t < count; ++t) sums[t] += factor * column[t];
    }
    const int target = below[from];
    pivots_[target] -= sums[from];
    for (int t = from + 1; t < count; ++t) entry(places_[below[t]], target) -= sums[t];
  }
  return from;
}

/// Moves the unknown that bestPivot chooses to position k. Its supernode begins at `first`.
void SparseCholesky::choosePivot(int first, int k) {
  const int best = Kernels::bestPivot(pivots_.data(), diagonal_.data(), k, ends_[k]);
  if (best == k) return;
  std::swap(pivoted_[k], pivoted_[best]);
  std::swap(diagonal_[k], diagonal_[best]);
  std::swap(pivots_[k], pivots_[best]);
  std::swap(probes_[k], probes_[best]);
  for (int j = first; j < k; ++j) std::swap(entry(k, j), entry(best, j));
  for (int j = k + 1; j < best; ++j) std::swap(entry(j, k), entry(best, j));
  for (int j = best + 1; j <= k + length(k); ++j) std::swap(entry(j, k), entry(j, best));
}

/// Makes column k final, and updates the rest of its supernode.
void SparseCholesky::eliminate(int k) {
  double* const column = values_.data() + starts_[k];
  const double inverse = 1 / pivots_[k];
  for (int j = k + 1; j < ends_[k]; ++j) {
    const double factor = entry(j, k) * inverse;
    pivots_[j] -= factor * entry(j, k);
    double* const target = values_.data() + starts_[j];
    for (int t = 0, count = length(j); t < count; ++t) target[t] -= factor * column[j - k + t];
  }
  for (int t = 0; t < length(k); ++t) {
    column[t] *= inverse;
    probes_[rows_[starts_[k] + t]] += -column[t] * probes_[k];
  }
}

double SparseCholesky::factorise(const std::vector<Row>& rows, double tolerance) {
  load(rows);
  // For each column, the earlier supernodes that update it next, as arguments (first, from) of
  // subtractEarlier.
  std::vector<std::vector<std::pair<int, int>>> waiting(size());
  const auto enlist = [&](int first, int from) {
    const int last = ends_[first] - 1;
    if (from < length(last)) waiting[rows_[starts_[last] + from]].emplace_back(first, from);
  };
  double shown = 0;
  for (int first = 0; first < size(); first = ends_[first]) {
    const int end = ends_[first];
    for (int t = 0; t < length(first); ++t) places_[rows_[starts_[first] + t]] = first + 1 + t;
    for (int k = first; k < end; ++k) {
      for (const auto& [earlier, from] : std::exchange(waiting[k], {}))
        enlist(earlier, subtractEarlier(earlier, from, end));
    }
    for (int k = first; k < end; ++k) {
      choosePivot(first, k);
      const double pivot = pivots_[k];
      const double scale = std::max(diagonal_[k], (probes_[k] * probes_[k]).folded<1>().lane[0]);
      if (-pivot < singleRounding * scale && scale > 0) shown = std::max(shown, -pivot / scale);
      if (pivot > tolerance * scale && scale > 0) {
        eliminate(k);
      } else {
        pivots_[k] = 0;
      }
    }
    enlist(first, 0);
  }
  return shown;
}

Kernels::CholeskyFactor SparseCholesky::onDevice(const Context& context) && {
  const int n = size();
  std::vector<int> order(n);
  std::vector<int> places(n);
  for (int k = 0; k < n; ++k) {
    order[k] = order_[pivoted_[k]];
    places[pivoted_[k]] = k;
  }
  HostColumns L{std::move(starts_), std::move(rows_), std::move(values_)};
  std::vector<double> inverses(n);
  for (int k = 0; k < n; ++k) {
    if (pivots_[k] != 0) inverses[k] = 1 / pivots_[k];
    for (std::size_t e = L.starts[k]; e < L.starts[k + 1]; ++e) {
      if (L.rows[e] >= ends_[k]) L.rows[e] = places[L.rows[e]];
      if (pivots_[k] == 0) L.values[e] = 0;
    }
  }
  const auto factorWith = [&](const HostColumns& columns) {
    return Kernels::CholeskyFactor{toDevice("order", order),
                                   toDevice("starts", columns.starts),
                                   toDevice("rows", columns.rows),
                                   toDevice("factor", columns.values),
                                   toDevice("inverse pivots", inverses),
                                   allocate<double>("work", std::size_t{2} * n)};
  };
  if (!context.onDevicePath() || n == 0) return factorWith(L);
  const auto [columns, heights] = invertedFactor(L, ends_);
  auto factor = factorWith(columns);
  const int count = *std::max_element(heights.begin(), heights.end()) + 1;
  const Sparse byHeight =
      Kernels::transpose(context, Kernels::selection(toDevice("heights", heights)), count);
  factor.byHeight = byHeight.columns;
  factor.heightStarts = toHost(byHeight.offsets);
  return factor;
}

Kernels::CholeskyFactor choleskyFactor(const Context& context, const Sparse& A) {
  return SparseCholesky(A).onDevice(context);
}

}  // namespace KForm::Details
