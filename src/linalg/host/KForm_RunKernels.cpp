#include "linalg/host/KForm_RunKernels.hpp"

#include <algorithm>

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

constexpr double shortestRuns = 1.7;

/// The first rows rule most matrices out.
bool beginsWithRuns(const Sparse& matrix) {
  int entries = 0;
  int runs = 0;
  Kokkos::parallel_reduce(
      "KForm::beginsWithRuns", items(std::max(std::min(matrix.rows, 64), matrix.rows / 64)),
      KOKKOS_LAMBDA(int i, int& all, int& heads) {
        for (int e = matrix.offsets(i); e < matrix.offsets(i + 1); ++e, ++all)
          heads += e == matrix.offsets(i) || matrix.columns(e - 1) + 1 != matrix.columns(e) ? 1 : 0;
      },
      entries, runs);
  return entries >= shortestRuns * runs;
}

/// 1 for each column that does not follow the one before it in every row that has either, and for the end.
Array<int> headsOf(const Sparse& matrix, int columns) {
  auto isHead = filled("heads", columns + 1, 0);
  Kokkos::deep_copy(slice(isHead, 0, 1), 1);
  Kokkos::deep_copy(slice(isHead, columns, columns + 1), 1);
  forEachRow(
      "KForm::runsOf::heads", matrix.rows, KOKKOS_LAMBDA(int i) {
        int expected = 0;
        for (int e = matrix.offsets(i), end = matrix.offsets(i + 1); e < end; ++e) {
          const int j = matrix.columns(e);
          if (j != expected) isHead(j) = isHead(expected) = 1;
          expected = j + 1;
        }
        isHead(expected) = 1;
      });
  return isHead;
}

Sparse padded(const Sparse& matrix, const Array<const int>& firsts, int width) {
  const int runs = static_cast<int>(firsts.size()) - 1;
  const auto runOf = allocate<int>("run of each head", toHost(slice(firsts, runs, runs + 1)).front());
  Kokkos::parallel_for(
      "KForm::runsOf::number", items(runs), KOKKOS_LAMBDA(int r) {
        for (int j = firsts(r); j < firsts(r + 1); ++j) runOf(j) = j == firsts(r) ? r : -1;
      });
  const auto counts = allocate<int>("offsets", matrix.rows + 1);
  forEachRow(
      "KForm::runsOf::count", matrix.rows, KOKKOS_LAMBDA(int i) {
        int count = 0;
        for (int e = matrix.offsets(i), end = matrix.offsets(i + 1); e < end; ++e)
          count += runOf(matrix.columns(e)) < 0 ? 0 : 1;
        counts(i) = count;
      });
  auto result = Sparse::fromCounts(counts, width);
  forEachRow(
      "KForm::runsOf::fill", matrix.rows, KOKKOS_LAMBDA(int i) {
        for (int e = matrix.offsets(i), p = result.offsets(i), end = result.offsets(i + 1); p < end; ++p) {
          const int r = result.columns(p) = runOf(matrix.columns(e));
          const int length = firsts(r + 1) - firsts(r);
          for (int l = 0; l < width; ++l)
            result.values(static_cast<std::size_t>(p) * width + l) = l < length ? matrix.values(e + l) : 0;
          e += length;
        }
      });
  return result;
}

}  // namespace

Runs runsOf(const Sparse& matrix, int columns) {
  if (matrix.entries() == 0 || !beginsWithRuns(matrix)) return {matrix, columns, {}};
  const auto isHead = headsOf(matrix, columns);
  const auto heads = nonzeroIndices(isHead);
  const int count = static_cast<int>(heads.size()) - 1;
  if (columns < shortestRuns * count) return {matrix, columns, {}};
  const int width = columns > 4 * count ? maxLanes : 4;
  Kokkos::parallel_for(
      "KForm::runsOf::cut", items(count), KOKKOS_LAMBDA(int r) {
        for (int j = heads(r); j < heads(r + 1); j += width) isHead(j) = 1;
      });
  const auto firsts = nonzeroIndices(isHead);
  return {padded(matrix, firsts, width), static_cast<int>(firsts.size()) - 1, firsts};
}

Sparse lanesAsRuns(const Sparse& lanes, const Array<const int>& firsts) {
  if (lanes.lanes == 1) return lanes;
  const auto counts = allocate<int>("offsets", lanes.rows + 1);
  forEachRow(
      "KForm::lanesAsRuns::count", lanes.rows, KOKKOS_LAMBDA(int i) {
        int count = 0;
        for (int p = lanes.offsets(i); p < lanes.offsets(i + 1); ++p)
          count += firsts(lanes.columns(p) + 1) - firsts(lanes.columns(p));
        counts(i) = count;
      });
  auto result = Sparse::fromCounts(counts, 1);
  forEachRow(
      "KForm::lanesAsRuns::fill", lanes.rows, KOKKOS_LAMBDA(int i) {
        for (int p = lanes.offsets(i), e = result.offsets(i); p < lanes.offsets(i + 1); ++p) {
          const int first = firsts(lanes.columns(p));
          for (int j = first; j < firsts(lanes.columns(p) + 1); ++j, ++e) {
            result.columns(e) = j;
            result.values(e) = lanes.values(static_cast<std::size_t>(p) * lanes.lanes + j - first);
          }
        }
      });
  return result;
}

}  // namespace KForm::Details::Kernels
