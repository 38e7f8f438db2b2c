#include "linalg/KForm_GraphKernels.hpp"

namespace KForm::Details::Kernels {
namespace {

/// Finds the root, with path halving. Parents only ever move towards the root, so concurrent updates are
/// safe.
KOKKOS_INLINE_FUNCTION int rootOf(const Array<int>& parents, int node) {
  for (int parent = loadShared(parents(node)); parent != node; parent = loadShared(parents(node))) {
    const int above = loadShared(parents(parent));
    if (above != parent) lowerShared(parents(node), above);
    node = above;
  }
  return node;
}

KOKKOS_INLINE_FUNCTION void unite(const Array<int>& parents, int a, int b) {
  while ((a = rootOf(parents, a)) != (b = rootOf(parents, b))) {
    const int high = larger(a, b);
    if (replaceShared(parents(high), high, a + b - high) == high) return;
  }
}

KOKKOS_INLINE_FUNCTION bool isStrong(double entry, double diagonal) { return 100 * fabs(entry) > diagonal; }

}  // namespace

Array<int> componentRoots(const Sparse& links, int columns, const Array<const double>& flags) {
  auto parents = sequence(columns);
  const bool hasFlags = flags.size() > 0;
  Kokkos::parallel_for(
      "KForm::componentRoots::unite", items(links.rows), KOKKOS_LAMBDA(int i) {
        if (hasFlags && flags(i) == 0) return;
        int first = -1;
        for (int e = links.offsets(i); e < links.offsets(i + 1); ++e) {
          if (links.values(e) == 0) continue;
          if (first < 0) first = links.columns(e);
          unite(parents, first, links.columns(e));
        }
      });
  Kokkos::parallel_for(
      "KForm::componentRoots::flatten", items(columns),
      KOKKOS_LAMBDA(int j) { lowerShared(parents(j), rootOf(parents, j)); });
  return parents;
}

Sparse linksOfAlike(const Sparse& A, int lane, const Array<const double>& diagonal) {
  Sparse links{A.rows, 1, A.offsets, A.columns, allocate<double>("links", A.entries())};
  const auto lanes = static_cast<std::size_t>(A.lanes);
  Kokkos::parallel_for(
      "KForm::linksOfAlike", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          const double entry = A.values(e * lanes + lane);
          links.values(e) = isStrong(entry, larger(diagonal(i), diagonal(A.columns(e)))) ? 1 : 0;
        }
      });
  return links;
}

Array<double> rowsTiedElsewhere(const Sparse& A, int lane, const Array<const double>& diagonal,
                                const Array<const double>& labels) {
  auto flags = filled("tied rows", A.rows, 0.0);
  const auto lanes = static_cast<std::size_t>(A.lanes);
  Kokkos::parallel_for(
      "KForm::rowsTiedElsewhere", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          if (labels(A.columns(e)) != labels(i) && isStrong(A.values(e * lanes + lane), diagonal(i)))
            flags(i) = 1;
        }
      });
  return flags;
}

int spreadLowest(const Array<const int>& roots, const Array<double>& labels) {
  const auto lowest = converted<double, double>("lowest labels", labels);
  scatterLowest(labels, roots, lowest);
  int changes = 0;
  Kokkos::parallel_reduce(
      "KForm::spreadLowest", items(static_cast<int>(roots.size())),
      KOKKOS_LAMBDA(int j, int& sum) {
        sum += labels(j) != lowest(roots(j)) ? 1 : 0;
        labels(j) = lowest(roots(j));
      },
      changes);
  return changes;
}

void scatterLowest(const Array<const double>& packed, const Array<const int>& indices,
                   const Array<double>& values) {
  Kokkos::parallel_for(
      "KForm::scatterLowest", items(static_cast<int>(indices.size())),
      KOKKOS_LAMBDA(int i) { lowerShared(values(indices(i)), packed(i)); });
}

Array<double> negatedLargestWeights(const Sparse& A, int columns, const Array<const double>& weights) {
  auto result = filled("largest weights", columns, 0.0);
  Kokkos::parallel_for(
      "KForm::negatedLargestWeights", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) lowerShared(result(A.columns(e)), -weights(i));
      });
  return result;
}

int colourSome(const Sparse& graph, const Numbering& nodes, const Array<double>& colours) {
  int left = 0;
  Kokkos::parallel_reduce(
      "KForm::colourSome", items(graph.rows),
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
