#include "kernels/KForm_Stars.hpp"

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
      "KForm::withinStars", Range(0, reach.rows), KOKKOS_LAMBDA(int i) {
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
      "KForm::edgesInNoTriangle", Range(0, gradient.rows),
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

int colourSome(const Sparse& graph, const Numbering& nodes, const Array<double>& colours) {
  int left = 0;
  Kokkos::parallel_reduce(
      "KForm::colourSome", Range(0, graph.rows),
      KOKKOS_LAMBDA(int i, int& sum) {
        if (colours(i) >= 0) return;
        const int begin = graph.offsets(i);
        const int end = graph.offsets(i + 1);
        for (int e = begin; e < end; ++e) {
          const int j = graph.columns(e);
          if (loadShared(colours(j)) >= 0 || scrambled(nodes.global(j)) >= scrambled(nodes.global(i)))
            continue;
          ++sum;
          return;
        }
        double colour = 0;
        for (int e = begin; e < end; ++e) {
          if (loadShared(colours(graph.columns(e))) != colour) continue;
          ++colour;
          e = begin - 1;
        }
        colours(i) = colour;
      },
      left);
  return left;
}

}  // namespace KForm::Details::Kernels
