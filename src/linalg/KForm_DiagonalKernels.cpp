#include "linalg/KForm_DiagonalKernels.hpp"

#include <algorithm>

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

/// For a loop that reads only a part of each row, which the processor's own prefetching does not follow.
KOKKOS_FORCEINLINE_FUNCTION void prefetchLaterRow(const Sparse& A, int i) {
  constexpr int lead = 16;
  const std::size_t e = A.offsets(i < A.rows - lead ? i + lead : i);
  prefetch(A.columns.data() + e);
  prefetch(A.values.data() + e * A.lanes);
}

template <int N>
void findDiagonal(const Sparse& A, double* diagonal) {
  forEachRow(
      "KForm::diagonalOf", A.rows, KOKKOS_LAMBDA(int i) {
        prefetchLaterRow(A, i);
        const int end = A.offsets(i + 1);
        int e = A.offsets(i);
        while (e < end && A.columns(e) != i) ++e;
        (e < end ? Pack<N>::load(A.values.data(), e) : Pack<N>()).store(diagonal, i);
      });
}

template <int N, int Width>
void addWeightedSquares(const Sparse& P, const double* weights, double* sums) {
  forEachRow(
      "KForm::weightedSquares", P.rows, KOKKOS_LAMBDA(int i) {
        const auto weight = Pack<N>::template load<Width>(weights, i);
        for (int e = P.offsets(i); e < P.offsets(i + 1); ++e) {
          const auto value = Pack<N>::load(P.values.data(), e);
          (weight * value * value).addTo(sums, P.columns(e));
        }
      });
}

template <int N>
void switchOffLanes(const Sparse& A, const double* diagonal) {
  forEachRow(
      "KForm::switchOff", A.rows, KOKKOS_LAMBDA(int i) {
        const auto sign = Pack<N>::load(diagonal, i).signs();
        for (int e = A.offsets(i), end = A.offsets(i + 1); e < end; ++e) {
          const auto other = Pack<N>::load(diagonal, A.columns(e)).signs();
          const auto isOn = 0.5 * (sign + other) * sign * other;
          (isOn * Pack<N>::load(A.values.data(), e)).store(A.values.data(), e);
        }
      });
}

}  // namespace

Array<double> diagonalOf(const Sparse& A) {
  auto diagonal = allocate<double>("diagonal", static_cast<std::size_t>(A.rows) * A.lanes);
  withAnyLanes(A.lanes, [&](auto n) { findDiagonal<n()>(A, diagonal.data()); });
  return diagonal;
}

int firstRowNotFinite(const Sparse& A) {
  const auto lanes = static_cast<std::size_t>(A.lanes);
  int first = 0;
  Kokkos::parallel_reduce(
      "KForm::firstRowNotFinite", items(A.rows),
      KOKKOS_LAMBDA(int i, int& result) {
        double zero = 0;  // Stays zero unless it meets an infinity or a NaN.
        for (std::size_t v = A.offsets(i) * lanes; v < A.offsets(i + 1) * lanes; ++v) zero += 0 * A.values(v);
        if (zero != 0 && i < result) result = i;
      },
      Kokkos::Min<int>(first));
  return std::min(first, A.rows);
}

int firstNegative(const Array<const double>& values) {
  const int size = static_cast<int>(values.size());
  int first = 0;
  Kokkos::parallel_reduce(
      "KForm::firstNegative", items(size),
      KOKKOS_LAMBDA(int i, int& result) {
        if (values(i) < 0 && i < result) result = i;
      },
      Kokkos::Min<int>(first));
  return std::min(first, size);
}

Array<double> outweighedRows(const Sparse& A, const Array<const double>& weights, double factor,
                             const Array<const double>& candidates) {
  auto flags = allocate<double>("outweighed rows", A.rows);
  const bool hasCandidates = candidates.size() > 0;
  const bool hasWeights = weights.size() > 0;
  Kokkos::parallel_for(
      "KForm::outweighedRows", items(A.rows), KOKKOS_LAMBDA(int i) {
        flags(i) = 0;
        if (hasCandidates && candidates(i) == 0) return;
        prefetchLaterRow(A, i);
        const double weight = hasWeights ? fabs(weights(i)) : 0;
        const int end = A.offsets(i + 1);
        int e = A.offsets(i);
        while (e < end && (A.columns(e) == i || factor * fabs(A.values(e)) <= weight)) ++e;
        flags(i) = e == end ? 1 : 0;
      });
  return flags;
}

Array<double> weightedSquares(const Sparse& P, int columns, const Array<const double>& weights,
                              int weightLanes) {
  auto sums = filled("weighted squares", static_cast<std::size_t>(columns) * P.lanes, 0.0);
  withLanes(P.lanes, weightLanes,
            [&](auto n, auto width) { addWeightedSquares<n(), width()>(P, weights.data(), sums.data()); });
  return sums;
}

void absoluteProduct(const Sparse& A, const Array<const double>& x, const Array<double>& y) {
  Kokkos::parallel_for(
      "KForm::absoluteProduct", items(A.rows), KOKKOS_LAMBDA(int i) {
        double sum = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) sum += fabs(A.values(e) * x(A.columns(e)));
        y(i) = sum;
      });
}

void inverseRoots(const Array<const double>& diagonal, const Array<double>& result) {
  Kokkos::parallel_for(
      "KForm::inverseRoots", items(static_cast<int>(diagonal.size())),
      KOKKOS_LAMBDA(int u) { result(u) = diagonal(u) > 0 ? 1 / sqrt(diagonal(u)) : 0; });
}

void switchOff(const Sparse& A, const Array<const double>& diagonal) {
  withLanes(A.lanes, [&](auto n) { switchOffLanes<n()>(A, diagonal.data()); });
}

Sparse masked(const Sparse& A, const Array<const double>& rowFlags, const Array<const double>& columnFlags) {
  Sparse result = A;
  result.values = allocate<double>("values", A.values.size());
  const bool byRow = rowFlags.size() > 0;
  const bool byColumn = columnFlags.size() > 0;
  Kokkos::parallel_for(
      "KForm::masked", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          const bool isOff = (byRow && rowFlags(i) != 0) || (byColumn && columnFlags(A.columns(e)) != 0);
          result.values(e) = isOff ? 0 : A.values(e);
        }
      });
  return result;
}

Array<double> rowsLongerThan(const Sparse& A, int length) {
  auto flags = allocate<double>("long rows", A.rows);
  Kokkos::parallel_for(
      "KForm::rowsLongerThan", items(A.rows),
      KOKKOS_LAMBDA(int i) { flags(i) = A.offsets(i + 1) - A.offsets(i) > length ? 1 : 0; });
  return flags;
}

Sparse withoutRows(const Sparse& A, const Array<const double>& flags) {
  const auto rows = nonzeroIndices(converted<int>("flags", flags));
  Sparse zeros = selection(rows);
  zeros.lanes = A.lanes;
  zeros.values = filled("zeros", rows.size() * A.lanes, 0.0);
  return withRowsReplaced(A, rows, zeros);
}

}  // namespace KForm::Details::Kernels
