#include "input/KForm_BlochKernels.hpp"

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels {
namespace {

struct EdgeEnds {
  int tail = -1;
  int head = -1;
};

/// From the row of the edge's real part.
KOKKOS_INLINE_FUNCTION EdgeEnds endsOfPhasedEdge(const Sparse& G, const Numbering& columns, int row) {
  EdgeEnds ends;
  double excess = 0;  // The real part of the head's entry, less that of the tail's.
  for (int e = G.offsets(row); e < G.offsets(row + 1); ++e) {
    const int j = G.columns(e);
    const bool isTail = ends.tail < 0 || columns.global(ends.tail) / 2 == columns.global(j) / 2;
    (isTail ? ends.tail : ends.head) = j;
    if (columns.global(j) % 2 == 0) excess += isTail ? -G.values(e) : G.values(e);
  }
  return ends.head < 0 || excess >= 0 ? ends : EdgeEnds{ends.head, ends.tail};
}

}  // namespace

Sparse gradientWithoutPhases(const Sparse& G, const Numbering& columns) {
  const auto counts = allocate<int>("offsets", G.rows + 1);
  forEachRow(
      "KForm::gradientWithoutPhases::count", G.rows,
      KOKKOS_LAMBDA(int i) { counts(i) = endsOfPhasedEdge(G, columns, i - i % 2).head < 0 ? 0 : 2; });
  auto plain = Sparse::fromCounts(counts, 1);
  forEachRow(
      "KForm::gradientWithoutPhases::fill", G.rows, KOKKOS_LAMBDA(int i) {
        const int e = plain.offsets(i);
        if (e == plain.offsets(i + 1)) return;
        const EdgeEnds ends = endsOfPhasedEdge(G, columns, i - i % 2);
        plain.columns(e) = ends.tail;
        plain.values(e) = -1;
        plain.columns(e + 1) = ends.head;
        plain.values(e + 1) = 1;
      });
  return plain;
}

GlobalRows interpolationWithPhases(const Sparse& G, const Numbering& columns, const Sparse& plain,
                                   const Field& t) {
  const auto counts = allocate<int>("offsets", G.rows + 1);
  forEachRow(
      "KForm::interpolationWithPhases::count", G.rows, KOKKOS_LAMBDA(int i) {
        counts(i) =
            plain.offsets(i) == plain.offsets(i + 1) ? 0 : t.width * (G.offsets(i + 1) - G.offsets(i));
      });
  auto result = GlobalRows::fromCounts(counts, 1);
  forEachRow(
      "KForm::interpolationWithPhases::fill", G.rows, KOKKOS_LAMBDA(int i) {
        for (int e = G.offsets(i), f = result.offsets(i); f < result.offsets(i + 1); ++e) {
          const GlobalIndex column = columns.global(G.columns(e));
          const bool isTail = column / 2 == columns.global(plain.columns(plain.offsets(i))) / 2;
          for (int axis = 0; axis < t.width; ++axis, ++f) {
            result.columns(f) = t.width * column + axis;
            result.values(f) = (isTail ? -G.values(e) : G.values(e)) *
                               t.values(static_cast<std::size_t>(t.width) * i + axis) / 2;
          }
        }
      });
  return result;
}

}  // namespace KForm::Details::Kernels
