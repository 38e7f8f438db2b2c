#include "aggregation/KForm_FillKernels.hpp"

#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

constexpr int sketchBits = 63;  // All but the sign.

/// Adds to a sketch that other iterations of the same loop may add to.
KOKKOS_FORCEINLINE_FUNCTION void uniteShared(Sketch& target, Sketch sketch) {
  if constexpr (runsSerially) {
    target |= sketch;
  } else if ((sketch & ~loadShared(target)) != 0) {
    Kokkos::atomic_fetch_or(&target, sketch);
  }
}

}  // namespace

Array<Sketch> columnSketches(const Numbering& columns, double share) {
  auto sketches = allocate<Sketch>("sketches", columns.size());
  Kokkos::parallel_for(
      "KForm::columnSketches", items(columns.size()), KOKKOS_LAMBDA(int j) {
        const std::uint64_t draw = scrambled(columns.global(j));
        sketches(j) = static_cast<double>(draw) * 0x1p-64 < share ? Sketch{1} << draw % sketchBits : 0;
      });
  return sketches;
}

Array<Sketch> unionsOfRows(const Sparse& A, const Array<const Sketch>& ofColumns) {
  auto sketches = allocate<Sketch>("sketches", A.rows);
  Kokkos::parallel_for(
      "KForm::unionsOfRows", items(A.rows), KOKKOS_LAMBDA(int i) {
        Sketch sketch = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) sketch |= ofColumns(A.columns(e));
        sketches(i) = sketch;
      });
  return sketches;
}

void addToColumns(const Sparse& A, const Array<const Sketch>& ofRows, const Array<Sketch>& ofColumns) {
  Kokkos::parallel_for(
      "KForm::addToColumns", items(A.rows), KOKKOS_LAMBDA(int i) {
        const Sketch sketch = ofRows(i);
        if (sketch == 0) return;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) uniteShared(ofColumns(A.columns(e)), sketch);
      });
}

Array<double> sizesOfSets(const Array<const Sketch>& sketches, double share) {
  auto sizes = allocate<double>("sizes", sketches.size());
  Kokkos::parallel_for(
      "KForm::sizesOfSets", items(static_cast<int>(sketches.size())), KOKKOS_LAMBDA(int i) {
        // With b bits set, it takes sketchBits / (sketchBits - b) further samples to set another, on average.
        double samples = 0;
        int unset = sketchBits;
        for (Sketch rest = sketches(i); rest != 0; rest &= rest - 1) samples += 1.0 * sketchBits / unset--;
        sizes(i) = samples / share;
      });
  return sizes;
}

double sumOfLengthProducts(const Context& context, const Sparse& A, const Sparse& B) {
  const auto term = KOKKOS_LAMBDA(int i) {
    return Pack<1>{{1.0 * (A.offsets(i + 1) - A.offsets(i)) * (B.offsets(i + 1) - B.offsets(i))}};
  };
  return sumOverRows<1>(context, "KForm::sumOfLengthProducts", A.rows, term).lane[0];
}

Array<double> entriesOfAggregates(const Sparse& A, const Sparse& T, int aggregates) {
  auto entries = filled("entries", aggregates, 0.0);
  Kokkos::parallel_for(
      "KForm::entriesOfAggregates", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = T.offsets(i); e < T.offsets(i + 1); ++e)
          addShared<double>(entries(T.columns(e)), A.offsets(i + 1) - A.offsets(i));
      });
  return entries;
}

void flagRowsWithPositiveColumn(const Sparse& P, const Sparse& T, const Array<const double>& ofColumns,
                                const Array<double>& flags) {
  Kokkos::parallel_for(
      "KForm::flagRowsWithPositiveColumn", items(P.rows), KOKKOS_LAMBDA(int i) {
        if (T.offsets(i) == T.offsets(i + 1)) return;
        for (int e = P.offsets(i); e < P.offsets(i + 1); ++e) {
          if (ofColumns(P.columns(e)) > 0) flags(i) = 1;
        }
      });
}

}  // namespace KForm::Details::Kernels
