#include "linalg/host/KForm_RunKernels.hpp"

#include <algorithm>

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "linalg/host/KForm_TransposeKernels.hpp"

namespace KForm::Details::Kernels::Host {
namespace {

/// The least average length at which runs pay.
constexpr double shortestRuns = 1.7;

/// Whether the first rows have long enough runs. This cheap test rules most matrices out.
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

/// Flags the first column of each run, and the index `columns`. Column j continues a run only if every row
/// that has j - 1 or j has both, one after the other.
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

struct Runs {
  int lanes;          ///< No run is longer.
  Array<int> firsts;  ///< The first column of each run, and then the number of columns.
};

/// The runs, cut to at most `lanes` columns. If they are too short to pay, each column is a run.
Runs runsOf(const Sparse& matrix, int columns) {
  if (matrix.entries() == 0 || !beginsWithRuns(matrix)) return {1, sequence(columns + 1)};
  const auto isHead = headsOf(matrix, columns);
  const auto heads = nonzeroIndices(isHead);
  const int count = static_cast<int>(heads.size()) - 1;
  if (columns < shortestRuns * count) return {1, sequence(columns + 1)};
  const int width = columns > 4 * count ? maxLanes : 4;
  Kokkos::parallel_for(
      "KForm::runsOf::cut", items(count), KOKKOS_LAMBDA(int r) {
        for (int j = heads(r); j < heads(r + 1); j += width) isHead(j) = 1;
      });
  return {width, nonzeroIndices(isHead)};
}

/// Has an entry (r, i) if row i of the matrix contains run r. The value is the index of the run's first entry
/// in that row, among all the matrix's entries.
Sparse placesOfRuns(const Sparse& matrix, const Array<const int>& firsts, int columns) {
  const int runs = static_cast<int>(firsts.size()) - 1;
  const auto runOf = allocate<int>("run of each head", columns);
  Kokkos::parallel_for(
      "KForm::placesOfRuns::number", items(runs), KOKKOS_LAMBDA(int r) {
        for (int j = firsts(r); j < firsts(r + 1); ++j) runOf(j) = j == firsts(r) ? r : -1;
      });
  const auto counts = allocate<int>("offsets", matrix.rows + 1);
  forEachRow(
      "KForm::placesOfRuns::count", matrix.rows, KOKKOS_LAMBDA(int i) {
        int count = 0;
        for (int e = matrix.offsets(i), end = matrix.offsets(i + 1); e < end; ++e)
          count += runOf(matrix.columns(e)) < 0 ? 0 : 1;
        counts(i) = count;
      });
  const auto places = Sparse::fromCounts(counts, 1);
  forEachRow(
      "KForm::placesOfRuns::fill", matrix.rows, KOKKOS_LAMBDA(int i) {
        for (int e = matrix.offsets(i), p = places.offsets(i), end = places.offsets(i + 1); p < end; ++p) {
          const int r = places.columns(p) = runOf(matrix.columns(e));
          places.values(p) = e;
          e += firsts(r + 1) - firsts(r);
        }
      });
  return transpose(places, runs);
}

/// For each run, scatters its columns of B into a dense array of N lanes, multiplies by the rows of A that
/// contain the run, and writes the sums to `product`. A block's scratch holds that dense array, which is zero
/// between runs, followed by the sums of one run.
template <int N>
void multiplyRuns(const Sparse& A, const Sparse& places, const Array<const int>& firsts, Blocks blocks,
                  int patternRows, const Array<double>& scratch, const double* values, double* product) {
  const std::size_t stride = scratch.size() / blocks.count;
  forEachBlock(
      "KForm::multiplyOnPattern", blocks, KOKKOS_LAMBDA(int block) {
        constexpr int lead = 6;  // The prefetch distance, in rows.
        double* const run = scratch.data() + block * stride;
        for (int r = blocks.begin(block), last = blocks.end(block); r < last; ++r) {
          const int length = firsts(r + 1) - firsts(r);
          const int begin = places.offsets(r);
          const int end = places.offsets(r + 1);
          for (int p = begin; p < end; ++p) {
            const double* from = values + static_cast<int>(places.values(p));
            for (int l = 0; l < N; ++l) {
              if (l < length) run[static_cast<std::size_t>(places.columns(p)) * N + l] = from[l];
            }
          }
          // The ghost rows come last.
          for (int p = begin; p < end && places.columns(p) < A.rows; ++p) {
            if (p + lead < end && places.columns(p + lead) < A.rows) {
              const int coming = A.offsets(places.columns(p + lead));
              prefetch(A.columns.data() + coming);
              prefetch(A.values.data() + coming);
              prefetch(product + static_cast<int>(places.values(p + lead)));
            }
            Pack<N> sum;
            for (int e = A.offsets(places.columns(p)), stop = A.offsets(places.columns(p) + 1); e < stop; ++e)
              sum += A.values(e) * Pack<N>::load(run, A.columns(e));
            sum.store(run, patternRows + p - begin);
          }
          for (int p = begin; p < end && places.columns(p) < A.rows; ++p) {
            double* to = product + static_cast<int>(places.values(p));
            for (int l = 0; l < N; ++l) {
              if (l < length) to[l] = run[static_cast<std::size_t>(patternRows + p - begin) * N + l];
            }
          }
          for (int p = begin; p < end; ++p) Pack<N>().store(run, places.columns(p));
        }
      });
}

}  // namespace

PatternProduct productOnPattern(const Sparse& A, const Sparse& B, int columns) {
  constexpr int minRunsOfAThread = 16;
  const Runs runs = runsOf(B, columns);
  const Sparse places = placesOfRuns(B, runs.firsts, columns);
  const Blocks blocks = threadBlocks(places.rows, minRunsOfAThread);
  const auto scratch = filled(
      "one run", static_cast<std::size_t>(blocks.count) * (B.rows + longestRow(places)) * runs.lanes, 0.0);
  return [=](const Array<const double>& values, const Array<double>& product) {
    withLanes(runs.lanes, [&](auto n) {
      multiplyRuns<n()>(A, places, runs.firsts, blocks, B.rows, scratch, values.data(), product.data());
    });
  };
}

}  // namespace KForm::Details::Kernels::Host
