#include <cfloat>

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "smoothing/point/KForm_SweepKernels.hpp"

namespace KForm::Details::Kernels {
namespace {

/// For each lane, a power of two near its largest diagonal entry. Dividing by it is exact, and brings
/// matrices of any scale into the range of single precision.
std::vector<double> laneUnits(const Array<const double>& diagonal, int lanes) {
  std::vector<double> units(lanes, 1.0);
  if (isScalar(lanes)) return units;
  for (int l = 0; l < lanes; ++l) {
    double largest = 0;
    Kokkos::parallel_reduce(
        "KForm::laneUnits", items(static_cast<int>(diagonal.size()) / lanes),
        KOKKOS_LAMBDA(int i, double& result) { result = larger(result, fabs(diagonal(i * lanes + l))); },
        Kokkos::Max<double>(largest));
    units[l] = largest;
  }
  for (int re = 0, im = lanes / 2; isComplex(lanes) && im < lanes; ++re, ++im)
    units[re] = units[im] = std::max(units[re], units[im]);
  for (double& unit : units) unit = unit >= DBL_MIN ? std::ldexp(1.0, std::ilogb(unit)) : 1;
  return units;
}

/// Where each row stands in the order of the sweeps. It is empty if the rows stay as they are.
struct SweepPlaces {
  Array<int> ofRow;

  KOKKOS_FORCEINLINE_FUNCTION int of(int row) const { return ofRow.data() == nullptr ? row : ofRow(row); }

  /// 1 if `column` is swept after position `place` and lies before the block's `end`. Otherwise 0.
  KOKKOS_FORCEINLINE_FUNCTION int isLater(int column, int place, int end) const {
    return static_cast<int>(of(column < end ? column : end - 1) > place) & static_cast<int>(column < end);
  }
};

SweepPlaces placesIn(const Array<const int>& order) {
  if (order.size() == 0) return {};
  const auto places = allocate<int>("places", order.size());
  Kokkos::parallel_for(
      "KForm::split::places", items(static_cast<int>(order.size())),
      KOKKOS_LAMBDA(int q) { places(order(q)) = q; });
  return {places};
}

/// Allocates the parts of the split matrix.
void makeRoom(const Sparse& A, const SweepPlaces& places, SplitMatrix& parts) {
  const Blocks blocks = parts.blocks;
  const auto upper = allocate<int>("offsets", A.rows + 1);
  const auto outer = allocate<int>("outer counts", A.rows);
  const int padding = A.lanes == 1 ? 1 : 0;
  forEachBlock(
      "KForm::split::count", blocks, KOKKOS_LAMBDA(int block) {
        const int begin = blocks.begin(block);
        const int end = blocks.end(block);
        for (int i = begin; i < end; ++i) {
          const int q = places.of(i);
          int above = 0;
          int outside = 0;
          for (int e = A.offsets(i), last = A.offsets(i + 1); e < last; ++e) {
            const int j = A.columns(e);
            above += places.isLater(j, q, end);
            outside += static_cast<int>(j < begin) | static_cast<int>(j >= end);
          }
          upper(q) = above + (above & padding);
          outer(i) = outside > 0 ? outside + 1 : 0;
        }
      });
  const auto outerRows = nonzeroIndices(outer);
  const auto outerCounts = allocate<int>("offsets", outerRows.size() + 1);
  Kokkos::parallel_for(
      "KForm::split::countOuter", items(static_cast<int>(outerRows.size())),
      KOKKOS_LAMBDA(int r) { outerCounts(r) = outer(outerRows(r)); });
  parts.upper = CycleMatrix::fromCounts(upper, A.lanes);
  parts.outer = CycleMatrix::fromCounts(outerCounts, A.lanes);
  parts.outerRows = outerRows;
}

template <int N>
KOKKOS_FORCEINLINE_FUNCTION void storeEntry(const CycleMatrix& part, int e, int column,
                                            const Pack<N>& value) {
  part.columns(e) = column;
  (isScalar(N) ? value : value.withoutSubnormalSingles()).store(part.values<N>(), e);
}

/// The error of rounding each lane to single precision.
template <int N>
KOKKOS_FORCEINLINE_FUNCTION Pack<N> lostInSingles(Pack<N> value) {
  for (double& lane : value.lane) lane -= static_cast<float>(lane);
  return value;
}

/// Fills U and the inverse diagonal. For several lanes, the rounding errors of a row's single-precision
/// entries are added to its diagonal, so that the row keeps its sum. Otherwise those errors would outweigh
/// the tiny energy of the constant on a good conductor.
template <int N>
void fillUpper(const Sparse& A, const SweepPlaces& places, double* diagonal, const SplitMatrix& parts) {
  forEachBlock(
      "KForm::split::upper", parts.blocks, KOKKOS_LAMBDA(int block) {
        const auto unit = Pack<N>::load(parts.unit.data(), 0);
        const auto perUnit = unit.reciprocals();
        const int end = parts.blocks.end(block);
        for (int i = parts.blocks.begin(block); i < end; ++i) {
          const int q = places.of(i);
          const auto entry = [&](int e) { return perUnit * Pack<N>::load(A.values.data(), e); };
          // Rows are stored in reverse: if they were sorted, the backward sweep then needs its newest value
          // last. To avoid a branch, every entry is written, and `next` moves on only for those of U.
          const int first = parts.upper.offsets(q);
          int next = parts.upper.offsets(q + 1);
          for (int e = A.offsets(i), last = A.offsets(i + 1); e < last && next > first; ++e) {
            const int j = A.columns(e);
            const int isKept = places.isLater(j, q, end);
            storeEntry(parts.upper, next - 1, j, entry(e));
            next -= isKept;
          }
          if (next > first) storeEntry(parts.upper, first, i, Pack<N>());
          Pack<N> lost;
          for (int e = A.offsets(i); !isScalar(N) && e < A.offsets(i + 1); ++e) {
            if (A.columns(e) != i) lost += lostInSingles(entry(e));
          }
          auto own = Pack<N>::load(diagonal, i);
          own += flagsOf<N>(own) * unit * lost;
          own.store(diagonal, i);
          inversesOf<N>(own).store(parts.inverse.data(), i);
        }
      });
}

/// Fills O, and raises the diagonal to d'_i = d_i + max(0, sum_j |O_ij| / 2 - d_i / 3). A sweep converges if
/// 2 D' - diag(A) - O is positive definite. This choice makes that matrix diagonally dominant, and leaves
/// most rows unchanged. Each row of O ends with the diagonal entry d_i - d'_i, so the parts still sum to A.
/// A complex d_i keeps its phase.
template <int N>
void fillOuter(const Sparse& A, const double* diagonal, const SplitMatrix& parts) {
  Kokkos::parallel_for(
      "KForm::split::outer", items(parts.outer.rows), KOKKOS_LAMBDA(int r) {
        const auto unit = Pack<N>::load(parts.unit.data(), 0);
        const auto perUnit = unit.reciprocals();
        const int i = parts.outerRows(r);
        const int block = parts.blocks.containing(i);
        const int begin = parts.blocks.begin(block);
        const int end = parts.blocks.end(block);
        int next = parts.outer.offsets(r);
        Pack<N> norm;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          const int j = A.columns(e);
          if (j >= begin && j < end) continue;
          const auto value = Pack<N>::load(A.values.data(), e);
          storeEntry(parts.outer, next++, j, perUnit * value);
          norm += moduliOf<N>(value);
        }
        const auto own = Pack<N>::load(diagonal, i);
        const auto size = isComplex(N) ? moduliOf<N>(own) : own;
        Pack<N> lowering;
        for (int l = 0; l < N; ++l) {
          if (size.lane[l] > 0)
            lowering.lane[l] = -own.lane[l] / size.lane[l] * larger(0.0, norm.lane[l] / 2 - size.lane[l] / 3);
        }
        storeEntry(parts.outer, next, i, perUnit * lowering);
        inversesOf<N>(own - unit * Pack<N>::load(parts.outer.values<N>(), next))
            .store(parts.inverse.data(), i);
      });
}

}  // namespace

SplitMatrix split(const Sparse& A, const Array<const double>& diagonal, Blocks blocks,
                  const Array<int>& order) {
  SplitMatrix parts;
  parts.blocks = blocks;
  parts.order = order.size() > 0 ? order : sequence(A.rows);
  const SweepPlaces places = placesIn(order);
  parts.unit = toDevice("units", laneUnits(diagonal, A.lanes));
  parts.inverse = allocate<double>("inverse diagonal", diagonal.size());
  makeRoom(A, places, parts);
  const auto used = converted<double>("diagonal", diagonal);
  withAnyLanes(A.lanes, [&](auto n) {
    fillUpper<n()>(A, places, used.data(), parts);
    fillOuter<n()>(A, used.data(), parts);
  });
  return parts;
}

}  // namespace KForm::Details::Kernels
