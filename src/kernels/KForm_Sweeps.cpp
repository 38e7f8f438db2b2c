#include "kernels/KForm_Sweeps.hpp"

#include <cfloat>
#include <cmath>

namespace KForm::Details::Kernels {
namespace {

/// For each lane, a power of two near its largest diagonal entry. Dividing by it is exact, and brings
/// matrices of any scale into the range of single precision.
std::vector<double> laneUnits(const Array<const double>& diagonal, int lanes) {
  std::vector<double> units(lanes, 1.0);
  if (lanes == 1) return units;
  for (int l = 0; l < lanes; ++l) {
    double largest = 0;
    Kokkos::parallel_reduce(
        "KForm::laneUnits", Range(0, static_cast<int>(diagonal.size()) / lanes),
        KOKKOS_LAMBDA(int i, double& result) { result = larger(result, diagonal(i * lanes + l)); },
        Kokkos::Max<double>(largest));
    if (largest >= DBL_MIN) units[l] = std::ldexp(1.0, std::ilogb(largest));
  }
  return units;
}

/// Allocates the parts of the split matrix.
void makeRoom(const Sparse& A, SplitMatrix& parts) {
  const Blocks blocks = parts.blocks;
  const auto lower = allocate<int>("offsets", A.rows + 1);
  const auto upper = allocate<int>("offsets", A.rows + 1);
  const auto outer = allocate<int>("outer counts", A.rows);
  Kokkos::parallel_for(
      "KForm::split::count", Range(0, blocks.count), KOKKOS_LAMBDA(int block) {
        const int begin = blocks.begin(block);
        const int end = blocks.end(block);
        for (int i = begin; i < end; ++i) {
          int below = 0;
          int above = 0;
          int outside = 0;
          for (int e = A.offsets(i), last = A.offsets(i + 1); e < last; ++e) {
            const int j = A.columns(e);
            below += static_cast<int>(j >= begin) & static_cast<int>(j < i);
            above += static_cast<int>(j > i) & static_cast<int>(j < end);
            outside += static_cast<int>(j < begin) | static_cast<int>(j >= end);
          }
          lower(i) = below;
          upper(i) = above;
          outer(i) = outside;
        }
      });
  const auto outerRows = nonzeroIndices(outer);
  const auto outerCounts = allocate<int>("offsets", outerRows.size() + 1);
  Kokkos::parallel_for(
      "KForm::split::countOuter", Range(0, static_cast<int>(outerRows.size())),
      KOKKOS_LAMBDA(int r) { outerCounts(r) = outer(outerRows(r)); });
  parts.lower = CycleMatrix::fromCounts(lower, A.lanes);
  parts.upper = CycleMatrix::fromCounts(upper, A.lanes);
  parts.outer = CycleMatrix::fromCounts(outerCounts, A.lanes);
  parts.outerRows = outerRows;
}

template <int N>
KOKKOS_FORCEINLINE_FUNCTION void storeEntry(const CycleMatrix& part, int e, int column, Pack<N> value) {
  if constexpr (N > 1) {
    // Subnormal numbers would slow every sweep down.
    for (double& lane : value.lane) lane = fabs(lane) < FLT_MIN ? 0 : lane;
  }
  part.columns(e) = column;
  value.store(part.values<N>(), e);
}

template <int N>
KOKKOS_FORCEINLINE_FUNCTION Pack<N> reciprocal(Pack<N> values) {
  for (double& lane : values.lane) lane = lane > 0 ? 1 / lane : 0;
  return values;
}

template <int N>
void fillTriangles(const Sparse& A, const SplitMatrix& parts) {
  Kokkos::parallel_for(
      "KForm::split::triangles", Range(0, parts.blocks.count), KOKKOS_LAMBDA(int block) {
        const auto perUnit = reciprocal(Pack<N>::load(parts.unit.data(), 0));
        const int begin = parts.blocks.begin(block);
        const int end = parts.blocks.end(block);
        for (int i = begin; i < end; ++i) {
          int below = parts.lower.offsets(i);
          // The upper triangle is reversed: in sorted rows, a sweep then needs its newest value last.
          int above = parts.upper.offsets(i + 1);
          for (int e = A.offsets(i), last = A.offsets(i + 1); e < last; ++e) {
            const int j = A.columns(e);
            const auto value = perUnit * Pack<N>::load(A.values.data(), e);
            if (j < i) {
              if (j >= begin) storeEntry(parts.lower, below++, j, value);
            } else if (j > i && j < end) {
              storeEntry(parts.upper, --above, j, value);
            }
          }
          reciprocal(Pack<N>::load(parts.diagonal.data(), i)).store(parts.inverse.data(), i);
        }
      });
}

/// A sweep converges if 2 (raised diagonal) - D - O is positive definite. Raising the diagonal by half of
/// what the outer entries' l1 norm has above two thirds of it makes that matrix diagonally dominant, and
/// leaves most rows as they are.
template <int N>
void fillOuter(const Sparse& A, const SplitMatrix& parts) {
  Kokkos::parallel_for(
      "KForm::split::outer", Range(0, parts.outer.rows), KOKKOS_LAMBDA(int r) {
        const auto perUnit = reciprocal(Pack<N>::load(parts.unit.data(), 0));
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
          norm += value.magnitudes();
        }
        auto raised = Pack<N>::load(parts.diagonal.data(), i);
        for (int l = 0; l < N; ++l) {
          if (raised.lane[l] > 0) raised.lane[l] += larger(0.0, norm.lane[l] / 2 - raised.lane[l] / 3);
        }
        reciprocal(raised).store(parts.inverse.data(), i);
      });
}

/// One triangle, in the raw form that the inner loops need to stay in registers.
template <int N>
struct Triangle {
  const int* offsets;
  const int* columns;
  decltype(CycleMatrix().values<N>()) values;
  const double* unit;

  Triangle(const SplitMatrix& A, const CycleMatrix& part)
      : offsets(part.offsets.data()),
        columns(part.columns.data()),
        values(part.values<N>()),
        unit(A.unit.data()) {}

  KOKKOS_FORCEINLINE_FUNCTION Pack<N> times(int i, const double* x) const {
    const auto sum = rowTimes<N>(columns, values, offsets[i], offsets[i + 1], x);
    return N == 1 ? sum : sum * Pack<N>::load(unit, 0);
  }
};

template <int N, bool FromZero>
void sweepLanes(const SplitMatrix& A, Direction direction, const double* b, double* x, double* partial) {
  const bool forward = direction == Direction::Forward;
  const Triangle<N> behind(A, forward ? A.lower : A.upper);
  const Blocks blocks = A.blocks;
  const double* diagonal = A.diagonal.data();
  const double* inverse = A.inverse.data();
  Kokkos::parallel_for(
      "KForm::sweep", Range(0, blocks.count), KOKKOS_LAMBDA(int block) {
        const int step = forward ? 1 : -1;
        const int last = forward ? blocks.end(block) : blocks.begin(block) - 1;
        for (int i = forward ? blocks.begin(block) : blocks.end(block) - 1; i != last; i += step) {
          const auto sum = behind.times(i, x);
          const auto rest = Pack<N>::load(b, i) - sum;
          if (FromZero) {
            (rest * Pack<N>::load(inverse, i)).store(x, i);
          } else {
            const auto old = Pack<N>::load(x, i);
            const auto known = Pack<N>::load(partial, i) - Pack<N>::load(diagonal, i) * old;
            (old + (known - sum) * Pack<N>::load(inverse, i)).store(x, i);
          }
          rest.store(partial, i);
        }
      });
}

template <int N>
void subtractTriangle(const SplitMatrix& A, const CycleMatrix& part, const double* diagonal,
                      const double* from, const double* x, double* to) {
  const Triangle<N> triangle(A, part);
  Kokkos::parallel_for(
      "KForm::subtractAhead", Range(0, part.rows), KOKKOS_LAMBDA(int i) {
        auto rest = Pack<N>::load(from, i) - triangle.times(i, x);
        if (diagonal != nullptr) rest = rest - Pack<N>::load(diagonal, i) * Pack<N>::load(x, i);
        rest.store(to, i);
      });
}

template <int N>
void subtractOuterLanes(const SplitMatrix& A, const double* x, const double* ghosts, double* y) {
  const Triangle<N> outer(A, A.outer);
  const int* rows = A.outerRows.data();
  const int owned = A.blocks.rows;
  Kokkos::parallel_for(
      "KForm::subtractOuter", Range(0, A.outer.rows), KOKKOS_LAMBDA(int r) {
        Pack<N> sum;
        for (int e = outer.offsets[r]; e < outer.offsets[r + 1]; ++e) {
          const int j = outer.columns[e];
          sum += Pack<N>::load(outer.values, e) *
                 (j < owned ? Pack<N>::load(x, j) : Pack<N>::load(ghosts, j - owned));
        }
        (Pack<N>::load(y, rows[r]) - sum * Pack<N>::load(outer.unit, 0)).store(y, rows[r]);
      });
}

}  // namespace

SplitMatrix split(const Sparse& A, const Array<double>& diagonal, Blocks blocks) {
  SplitMatrix parts;
  parts.blocks = blocks;
  parts.unit = toDevice("units", laneUnits(diagonal, A.lanes));
  parts.diagonal = diagonal;
  parts.inverse = allocate<double>("inverse diagonal", diagonal.size());
  makeRoom(A, parts);
  withLanes(A.lanes, [&](auto n) {
    fillTriangles<n()>(A, parts);
    fillOuter<n()>(A, parts);
  });
  return parts;
}

void sweepFromZero(const SplitMatrix& A, Direction direction, const Array<const double>& b,
                   const Array<double>& x, const Array<double>& partial) {
  withLanes(A.lower.lanes,
            [&](auto n) { sweepLanes<n(), true>(A, direction, b.data(), x.data(), partial.data()); });
}

void sweep(const SplitMatrix& A, Direction direction, const Array<const double>& b, const Array<double>& x,
           const Array<double>& partial) {
  withLanes(A.lower.lanes,
            [&](auto n) { sweepLanes<n(), false>(A, direction, b.data(), x.data(), partial.data()); });
}

void subtractAhead(const SplitMatrix& A, Direction direction, bool withDiagonal,
                   const Array<const double>& from, const Array<const double>& x, const Array<double>& to) {
  const CycleMatrix& ahead = direction == Direction::Forward ? A.upper : A.lower;
  const double* diagonal = withDiagonal ? A.diagonal.data() : nullptr;
  withLanes(ahead.lanes,
            [&](auto n) { subtractTriangle<n()>(A, ahead, diagonal, from.data(), x.data(), to.data()); });
}

void subtractOuter(const SplitMatrix& A, const Array<const double>& x, const Array<const double>& ghosts,
                   const Array<double>& y) {
  withLanes(A.outer.lanes, [&](auto n) { subtractOuterLanes<n()>(A, x.data(), ghosts.data(), y.data()); });
}

}  // namespace KForm::Details::Kernels
