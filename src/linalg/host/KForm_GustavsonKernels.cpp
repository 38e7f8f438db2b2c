#include "linalg/host/KForm_GustavsonKernels.hpp"

#include "linalg/host/KForm_RowSums.hpp"

namespace KForm::Details::Kernels::Host {
namespace {

template <int N, int WidthA>
struct ProductRows {
  RawRows A;
  RawRows B;
  RowScratch<N> scratch;

  KOKKOS_FORCEINLINE_FUNCTION RowSum<N> operator()(int block, int i) const {
    auto ab = scratch.row(block);
    ab.template addProduct<WidthA, N>(A, B, i);
    return ab;
  }
};

template <int N, int WidthA>
Sparse product(const Sparse& A, const Sparse& B, int columns) {
  const Blocks blocks = threadBlocks(A.rows, minRows);
  return assembledRows<N>(ProductRows<N, WidthA>{RawRows(A), RawRows(B), {blocks.count, columns}}, blocks);
}

/// A + B. Each row of A is copied, and the entries of B's row are added to it or appended.
template <int N>
Sparse sum(const Sparse& left, const Sparse& right, int columns) {
  const RawRows A(left);
  const RawRows B(right);
  const Blocks blocks = threadBlocks(left.rows, minRows);
  const auto room = allocate<GlobalIndex>("room", blocks.count);
  Kokkos::parallel_for(
      "KForm::add::room", items(blocks.count), KOKKOS_LAMBDA(int block) {
        const int begin = blocks.begin(block);
        const int end = blocks.end(block);
        room(block) = GlobalIndex{A.offsets[end] - A.offsets[begin]} + B.offsets[end] - B.offsets[begin];
      });
  Sparse result{left.rows, N, allocate<int>("offsets", left.rows + 1), {}, {}};
  const auto starts = reserveBlocks(toHost(room), result);
  const auto scratch = filled("places", static_cast<std::size_t>(blocks.count) * columns, -1);
  forEachBlock(
      "KForm::add", blocks, KOKKOS_LAMBDA(int block) {
        int* const places = scratch.data() + static_cast<std::size_t>(block) * columns;
        int next = starts(block);
        for (int i = blocks.begin(block), last = blocks.end(block); i < last; ++i) {
          const int first = next;
          for (const RawRows& term : {A, B}) {
            for (int e = term.offsets[i], end = term.offsets[i + 1]; e < end; ++e) {
              const int j = term.columns[e];
              auto value = Pack<N>::load(term.values, e);
              if (places[j] >= first) {
                value += Pack<N>::load(result.values.data(), places[j]);
              } else {
                result.columns(places[j] = next++) = j;
              }
              value.store(result.values.data(), places[j]);
            }
          }
          result.offsets(i) = next - first;
        }
      });
  return withoutGaps(result, blocks, starts);
}

}  // namespace

Sparse multiply(const Sparse& A, const Sparse& B, int columns) {
  return withLanes(B.lanes, A.lanes, [&](auto n, auto a) { return product<n(), a()>(A, B, columns); });
}

Sparse add(const Sparse& A, const Sparse& B, int columns) {
  return withLanes(A.lanes, [&](auto n) { return sum<n()>(A, B, columns); });
}

}  // namespace KForm::Details::Kernels::Host
