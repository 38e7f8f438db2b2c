#pragma once

// What the host's products share: a sparse accumulator for one row, and the loop that fills a matrix with
// such rows. Only *Kernels.cpp files include this header.

#include <algorithm>
#include <climits>
#include <functional>
#include <numeric>

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels::Host {

struct RawRows {
  const int* offsets;
  const int* columns;
  const double* values;

  explicit RawRows(const Sparse& A)
      : offsets(A.offsets.data()), columns(A.columns.data()), values(A.values.data()) {}

  /// Starts to load row i, whose entries have `Width` lanes.
  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION void prefetchRow(int i) const {
    constexpr int valuesInALine = 8;
    const std::size_t begin = offsets[i];
    const std::size_t end = offsets[i + 1];
    prefetch(columns + begin);
    prefetch(columns + end);
    for (std::size_t v = begin * Width; v < end * Width; v += valuesInALine) prefetch(values + v);
    prefetch(values + end * Width);
  }
};

/// The accumulator for one row of a product. For one lane, `sums` is indexed by the column. For several lanes
/// that would take too much memory, so the sums are packed in the order in which their columns first occur.
template <int N>
struct RowSum {
  int* slots;    // For each column, -1 until it is met. Then its index in `sums`, or 0 for one lane.
  int* columns;  // The columns met so far.
  double* sums;
  int size = 0;

  /// Adds weight times row i of the matrix.
  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION void add(const Pack<N>& weight, const RawRows& matrix, int i) {
    for (int e = matrix.offsets[i], end = matrix.offsets[i + 1]; e < end; ++e) {
      const int j = matrix.columns[e];
      const int slot = slots[j];
      const auto term = weight * Pack<N>::template load<Width>(matrix.values, e);
      if constexpr (N == 1) {
        // Whether a column is new is hard to predict, and one lane can do without the branch.
        slots[j] = 0;
        columns[size] = j;
        size -= slot;
        sums[j] += term.lane[0];
      } else if (slot < 0) {
        slots[j] = size;
        columns[size] = j;
        term.store(sums, size++);
      } else {
        (Pack<N>::load(sums, slot) + term).store(sums, slot);
      }
    }
  }

  /// Adds row i of A B.
  template <int WidthA, int WidthB>
  KOKKOS_FORCEINLINE_FUNCTION void addProduct(const RawRows& A, const RawRows& B, int i) {
    for (int e = A.offsets[i], end = A.offsets[i + 1]; e < end; ++e)
      add<WidthB>(Pack<N>::template load<WidthA>(A.values, e), B, A.columns[e]);
  }

  /// Returns the sum of column columns[s], and clears that column for the next row.
  KOKKOS_FORCEINLINE_FUNCTION Pack<N> take(int s) const {
    const int j = columns[s];
    const auto sum = Pack<N>::load(sums, N == 1 ? j : s);
    slots[j] = -1;
    if (N == 1) sums[j] = 0;
    return sum;
  }
};

/// Scratch for one RowSum in each block. Only the first few elements of `columns`, and of the sums of several
/// lanes, are ever touched.
template <int N>
class RowScratch {
 public:
  RowScratch(int blocks, int columns)
      : stride_(static_cast<std::size_t>(columns) + 1),
        slots_(filled("slots", blocks * stride_, -1)),
        columns_(Kokkos::view_alloc(Kokkos::WithoutInitializing, "KForm::row columns"), blocks * stride_),
        sums_(Kokkos::view_alloc(Kokkos::WithoutInitializing, "KForm::row sums"), blocks * stride_ * N) {
    if (N == 1) Kokkos::deep_copy(sums_, 0.0);
  }

  KOKKOS_FUNCTION RowSum<N> row(int block) const {
    const std::size_t begin = block * stride_;
    return {slots_.data() + begin, columns_.data() + begin, sums_.data() + begin * N};
  }

 private:
  std::size_t stride_;
  Array<int> slots_;
  Array<int> columns_;
  Array<double> sums_;
};

/// The fewest rows of a product that are worth a thread.
inline constexpr int minRows = 64;

/// Forms one random row out of every `stride`, or all rows if the stride is 1. A block's rows are stored from
/// starts[block] on, as far as they fit before starts[block + 1]. Writes the rows' lengths to result.offsets,
/// and returns how many entries each block has formed, stored or not.
template <int N, class Rows>
std::vector<GlobalIndex> formRows(const Rows& rows, Blocks blocks, int stride, const Array<const int>& starts,
                                  const Sparse& result) {
  const auto formed = allocate<GlobalIndex>("entries of the blocks", blocks.count);
  forEachBlock(
      "KForm::multiply", blocks, KOKKOS_LAMBDA(int block) {
        GlobalIndex next = starts(block);
        for (int first = blocks.begin(block), end = blocks.end(block); first < end; first += stride) {
          const int i = stride == 1 ? first
                                    : first + static_cast<int>(scrambled(first) %
                                                               (end - first < stride ? end - first : stride));
          const RowSum<N> row = rows(block, i);
          const bool fits = next + row.size <= starts(block + 1);
          for (int s = 0; s < row.size; ++s) {
            const auto sum = row.take(s);
            if (!fits) continue;
            result.columns(next + s) = row.columns[s];
            sum.store(result.values.data(), static_cast<int>(next) + s);
          }
          result.offsets(i) = row.size;
          next += row.size;
        }
        formed(block) = next - starts(block);
      });
  return toHost(formed);
}

/// Allocates room[b] entries for each block b, and returns where each block starts.
inline Array<int> reserveBlocks(const std::vector<GlobalIndex>& room, Sparse& result) {
  std::vector<int> counts(room.size() + 1);
  for (std::size_t b = 0; b < room.size(); ++b)
    counts[b] = static_cast<int>(std::min<GlobalIndex>(room[b], INT_MAX));
  auto starts = toDevice("starts of the blocks", counts);
  const std::size_t entries = countsToOffsets(starts);
  result.values = {};
  result.columns = allocate<int>("columns", entries);
  result.values = allocate<double>("values", entries * result.lanes);
  return starts;
}

/// Turns the rows' lengths into offsets, and closes the gaps between the blocks.
inline Sparse withoutGaps(const Sparse& loose, Blocks blocks, const Array<const int>& starts) {
  const auto lanes = static_cast<std::size_t>(loose.lanes);
  if (blocks.count == 1) {
    const std::size_t entries = countsToOffsets(loose.offsets);
    return {loose.rows, loose.lanes, loose.offsets, slice(loose.columns, 0, entries),
            slice(loose.values, 0, entries * lanes)};
  }
  auto result = Sparse::fromCounts(loose.offsets, loose.lanes);
  Kokkos::parallel_for(
      "KForm::multiply::closeUp", items(blocks.count), KOKKOS_LAMBDA(int block) {
        const std::size_t from = starts(block);
        const std::size_t to = result.offsets(blocks.begin(block));
        const std::size_t count = result.offsets(blocks.end(block)) - to;
        for (std::size_t e = 0; e < count; ++e) result.columns(to + e) = loose.columns(from + e);
        for (std::size_t v = 0; v < count * lanes; ++v)
          result.values(to * lanes + v) = loose.values(from * lanes + v);
      });
  return result;
}

/// The matrix whose row i is rows(block, i). Counting its entries first would cost nearly as much as forming
/// them, so a sample of the rows estimates the memory instead. Spare memory is never touched. If the estimate
/// is too low, a second pass runs with the exact counts.
template <int N, class Rows>
Sparse assembledRows(const Rows& rows, Blocks blocks) {
  constexpr int stride = 32;
  // The room is the estimate and two standard errors of it.
  constexpr int spareEntries = 1024;
  Sparse result{blocks.rows, N, allocate<int>("offsets", blocks.rows + 1), {}, {}};
  auto room = formRows<N>(rows, blocks, stride, filled("no room", blocks.count + 1, 0), result);
  for (auto& entries : room) {
    const double samples = 1 + static_cast<double>(blocks.rows) / blocks.count / stride;
    entries = static_cast<GlobalIndex>(static_cast<double>(entries) * stride * (1 + 2 / std::sqrt(samples))) +
              spareEntries;
  }
  if (std::accumulate(room.begin(), room.end(), GlobalIndex{0}) > INT_MAX) room.assign(room.size(), 0);
  for (;;) {
    const auto starts = reserveBlocks(room, result);
    const auto needed = formRows<N>(rows, blocks, 1, starts, result);
    if (std::equal(needed.begin(), needed.end(), room.begin(), std::less_equal<>()))
      return withoutGaps(result, blocks, starts);
    room = needed;
  }
}

}  // namespace KForm::Details::Kernels::Host
