#include "cochain/KForm_StarKernels.hpp"

namespace KForm::Details::Kernels {
namespace {

KOKKOS_INLINE_FUNCTION bool starHolds(const GlobalRows& stars, int centre, GlobalIndex node) {
  for (int e = stars.offsets(centre); e < stars.offsets(centre + 1); ++e) {
    if (stars.columns(e) == node) return true;
  }
  return false;
}

}  // namespace

Sparse withinStars(const Sparse& reach, const Numbering& nodes, const GlobalRows& stars) {
  Sparse marked = reach;
  marked.values = allocate<double>("is within", reach.entries());
  Kokkos::parallel_for(
      "KForm::withinStars", items(reach.rows), KOKKOS_LAMBDA(int i) {
        const int end = reach.offsets(i + 1);
        for (int e = reach.offsets(i); e < end; ++e) {
          int f = reach.offsets(i);
          while (f < end && starHolds(stars, reach.columns(e), nodes.global(reach.columns(f)))) ++f;
          marked.values(e) = f == end ? 1 : 0;
        }
      });
  return withoutZeros(marked);
}

int edgesInNoTriangle(const Sparse& gradient, const GlobalRows& stars) {
  int count = 0;
  Kokkos::parallel_reduce(
      "KForm::edgesInNoTriangle", items(gradient.rows),
      KOKKOS_LAMBDA(int i, int& sum) {
        if (gradient.offsets(i + 1) - gradient.offsets(i) != 2) return;
        const int from = gradient.columns(gradient.offsets(i));
        const int to = gradient.columns(gradient.offsets(i) + 1);
        int shared = 0;  // The edge's own nodes are two of them.
        for (int e = stars.offsets(from); e < stars.offsets(from + 1) && shared < 3; ++e)
          shared += starHolds(stars, to, stars.columns(e)) ? 1 : 0;
        sum += shared < 3 ? 1 : 0;
      },
      count);
  return count;
}

}  // namespace KForm::Details::Kernels
