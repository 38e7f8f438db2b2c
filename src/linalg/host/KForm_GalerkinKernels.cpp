#include "linalg/host/KForm_GalerkinKernels.hpp"

#include "linalg/host/KForm_RowSums.hpp"
#include "linalg/host/KForm_TransposeKernels.hpp"

namespace KForm::Details::Kernels::Host {
namespace {

/// Forms row i of R A P. For one lane, R is the transpose of `left`. For several, R has that pattern, but its
/// values are the indices of the entries in `left`, which saves a copy of the lanes.
template <int N, int WidthA>
struct GalerkinRows {
  RawRows R;
  int entriesOfR;
  const double* left;
  RawRows A;
  RawRows P;
  RowScratch<N> inner;
  RowScratch<N> outer;

  KOKKOS_FORCEINLINE_FUNCTION RowSum<N> operator()(int block, int i) const {
    constexpr int lead = 8;  // The prefetch distance, in rows of A.
    auto ra = inner.row(block);
    auto rap = outer.row(block);
    for (int e = R.offsets[i], end = R.offsets[i + 1]; e < end; ++e) {
      const int ahead = e < entriesOfR - lead ? e + lead : e;
      A.prefetchRow<WidthA>(R.columns[ahead]);
      if (N > 1) prefetch(left + static_cast<std::size_t>(R.values[ahead]) * N);
      const auto weight =
          N == 1 ? Pack<N>::load(R.values, e) : Pack<N>::load(left, static_cast<int>(R.values[e]));
      ra.template add<WidthA>(weight, A, R.columns[e]);
    }
    for (int s = 0; s < ra.size; ++s) {
      if (s + lead < ra.size) P.prefetchRow<N>(ra.columns[s + lead]);
      rap.template add<N>(ra.take(s), P, ra.columns[s]);
    }
    return rap;
  }
};

template <int N, int WidthA>
Sparse productByRows(const Sparse& left, int rows, const Sparse& A, const Sparse& P, int columns) {
  const auto transposed = [&] {
    if (N == 1) return transpose(left, rows);
    const Sparse places{left.rows, 1, left.offsets, left.columns, allocate<double>("places", left.entries())};
    countFrom(0, places.values);
    return transpose(places, rows);
  };
  const Sparse R = transposed();
  const Blocks blocks = threadBlocks(rows, minRows);
  return assembledRows<N>(GalerkinRows<N, WidthA>{RawRows(R),
                                                  R.entries(),
                                                  left.values.data(),
                                                  RawRows(A),
                                                  RawRows(P),
                                                  {blocks.count, P.rows},
                                                  {blocks.count, columns}},
                          blocks);
}

/// Groups of overlapping columns of a prolongator, that is, of rows of R. Wide columns overlap so much that a
/// group, processed as the lanes of one row, costs little more than a single column.
struct ColumnGroups {
  Array<int> starts;  ///< Where each group starts in `members`.
  Array<int> members;
};

/// Grows a group from the row group[0] of R to at most N rows, and returns its size. It samples the columns
/// of that row, and adds the ungrouped rows in [begin, end) that occur in most of the sampled columns.
template <int N>
KOKKOS_INLINE_FUNCTION int growGroup(const Sparse& R, const Sparse& left, int begin, int end, int* shares,
                                     int* found, int* group) {
  constexpr int samples = 8;
  const int first = R.offsets(group[0]);
  const long long length = R.offsets(group[0] + 1) - first;
  int count = 0;
  for (int sample = 0; sample < samples && length > 0; ++sample) {
    const int i = R.columns(first + (2 * sample + 1) * length / (2LL * samples));
    for (int e = left.offsets(i); e < left.offsets(i + 1); ++e) {
      const int j = left.columns(e);
      if (j >= begin && j < end && shares[j] >= 0 && shares[j]++ == 0) found[count++] = j;
    }
  }
  int size = 1;
  for (; size < N && size <= count; ++size) {
    int best = found[0];
    for (int f = 1; f < count; ++f) best = shares[found[f]] > shares[best] ? found[f] : best;
    group[size] = best;
    shares[best] = -1;
  }
  for (int f = 0; f < count; ++f) shares[found[f]] = shares[found[f]] < 0 ? -1 : 0;
  return size;
}

template <int N>
ColumnGroups overlappingColumns(const Sparse& R, const Sparse& left) {
  const Blocks blocks = threadBlocks(R.rows, N * minRows);
  const auto members = allocate<int>("members of the groups", R.rows);
  const auto isStart = filled("starts of the groups", R.rows + 1, 1);
  const auto shares = filled("shares", R.rows, 0);  // -1 for a row that has its group.
  const auto found = allocate<int>("found", R.rows);
  forEachBlock(
      "KForm::overlappingColumns", blocks, KOKKOS_LAMBDA(int block) {
        const int begin = blocks.begin(block);
        const int end = blocks.end(block);
        for (int i = begin, next = begin; i < end; ++i) {
          if (shares(i) < 0) continue;
          shares(i) = -1;
          members(next) = i;
          const int size = growGroup<N>(R, left, begin, end, shares.data(), &found(begin), &members(next));
          for (int m = 1; m < size; ++m) isStart(next + m) = 0;
          next += size;
        }
      });
  return {nonzeroIndices(isStart), members};
}

template <int N>
struct GroupRows {
  const int* starts;
  const int* members;
  RawRows R;
  RawRows A;
  RawRows P;
  RowScratch<N> merged;
  RowScratch<N> inner;
  RowScratch<N> outer;

  KOKKOS_FORCEINLINE_FUNCTION RowSum<N> operator()(int block, int group) const {
    auto r = merged.row(block);
    auto ra = inner.row(block);
    auto rap = outer.row(block);
    for (int m = starts[group]; m < starts[group + 1]; ++m) {
      Pack<N> unit;
      for (int l = 0; l < N; ++l) unit.lane[l] = l == m - starts[group] ? 1 : 0;
      r.template add<1>(unit, R, members[m]);
    }
    for (int s = 0; s < r.size; ++s) ra.template add<1>(r.take(s), A, r.columns[s]);
    for (int s = 0; s < ra.size; ++s) rap.template add<1>(ra.take(s), P, ra.columns[s]);
    return rap;
  }
};

/// A row for each lane of each group, without its zeros.
Sparse ungrouped(const Sparse& lanes, const ColumnGroups& groups) {
  const auto width = static_cast<std::size_t>(lanes.lanes);
  const auto counts = allocate<int>("offsets", groups.members.size() + 1);
  forEachRow(
      "KForm::ungrouped::count", lanes.rows, KOKKOS_LAMBDA(int g) {
        for (int m = groups.starts(g), l = 0; m < groups.starts(g + 1); ++m, ++l) {
          int count = 0;
          for (int e = lanes.offsets(g); e < lanes.offsets(g + 1); ++e)
            count += lanes.values(e * width + l) != 0 ? 1 : 0;
          counts(groups.members(m)) = count;
        }
      });
  auto result = Sparse::fromCounts(counts, 1);
  forEachRow(
      "KForm::ungrouped::fill", lanes.rows, KOKKOS_LAMBDA(int g) {
        for (int m = groups.starts(g), l = 0; m < groups.starts(g + 1); ++m, ++l) {
          const int end = result.offsets(groups.members(m) + 1);
          for (int e = lanes.offsets(g), next = result.offsets(groups.members(m)); next < end; ++e) {
            const double value = lanes.values(e * width + l);
            result.columns(next) = lanes.columns(e);
            result.values(next) = value;
            next += value != 0 ? 1 : 0;
          }
        }
      });
  return result;
}

template <int N>
Sparse productByGroups(const Sparse& left, int rows, const Sparse& A, const Sparse& P, int columns) {
  const Sparse R = transpose(left, rows);
  const ColumnGroups groups = overlappingColumns<N>(R, left);
  const Blocks blocks = threadBlocks(static_cast<int>(groups.starts.size()) - 1, minRows / N);
  return ungrouped(assembledRows<N>(GroupRows<N>{groups.starts.data(),
                                                 groups.members.data(),
                                                 RawRows(R),
                                                 RawRows(A),
                                                 RawRows(P),
                                                 {blocks.count, A.rows},
                                                 {blocks.count, P.rows},
                                                 {blocks.count, columns}},
                                    blocks),
                   groups);
}

}  // namespace

Sparse galerkinProduct(const Sparse& left, int rows, const Sparse& A, const Sparse& right, int columns) {
  constexpr int longestNarrowRow = 3;
  constexpr int longestNarrowColumn = 6;  // Shorter columns, such as a derivative's, hardly overlap.
  constexpr int groupSize = 8;            // Two vector registers. Larger groups gain no more.
  if (left.lanes == 1 && left.entries() / longestNarrowRow > left.rows &&
      left.entries() / longestNarrowColumn > rows)
    return productByGroups<groupSize>(left, rows, A, right, columns);
  return withLanes(left.lanes, A.lanes,
                   [&](auto n, auto a) { return productByRows<n(), a()>(left, rows, A, right, columns); });
}

}  // namespace KForm::Details::Kernels::Host
