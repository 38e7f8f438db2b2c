#include "input/high_order/KForm_SkeletonKernels.hpp"

namespace KForm::Details::Kernels {

Sparse componentsToLanes(int nodes, int axes) {
  constexpr std::size_t lanes = nodalLanes;
  Sparse result = selection(sequence(nodes * axes, axes));
  result.lanes = nodalLanes;
  result.values = filled("lanes", result.rows * lanes, 0.0);
  Kokkos::parallel_for(
      "KForm::componentsToLanes", items(result.rows),
      KOKKOS_LAMBDA(int i) { result.values(i * lanes + i % axes) = 1; });
  return result;
}

Field laneSums(const Sparse& A, int lanes) {
  const auto width = static_cast<std::size_t>(lanes);
  Field sums{lanes, filled("sums", A.rows * width, 0.0)};
  Kokkos::parallel_for(
      "KForm::laneSums", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          for (int l = 0; l < lanes; ++l)
            sums.values(i * width + l) += A.values(static_cast<std::size_t>(e) * A.lanes + l);
        }
      });
  return sums;
}

int shortestRow(const Sparse& A) {
  int shortest = 0;
  Kokkos::parallel_reduce(
      "KForm::shortestRow", items(A.rows),
      KOKKOS_LAMBDA(int i, int& least) {
        const int length = A.offsets(i + 1) - A.offsets(i);
        if (length > 0 && length < least) least = length;
      },
      Kokkos::Min<int>(shortest));
  return shortest;
}

Sparse lineVotes(const Sparse& both, int length) {
  constexpr std::size_t lanes = nodalLanes;
  constexpr double tieBreaker = 1e-3;  // Summed over a node's rows, it stays below one vote.
  Sparse votes = both;
  votes.lanes = 1;
  votes.values = filled("votes", both.entries(), 0.0);
  Kokkos::parallel_for(
      "KForm::lineVotes", items(both.rows), KOKKOS_LAMBDA(int i) {
        const int begin = both.offsets(i);
        const int end = both.offsets(i + 1);
        if (end - begin != length) return;
        double total = 0;
        for (int e = begin; e < end; ++e) {
          for (int l = 0; l < gradientLane; ++l)
            votes.values(e) += both.values(e * lanes + l) * both.values(e * lanes + l);
          total += votes.values(e);
        }
        for (int e = begin; e < end; ++e)
          votes.values(e) = total > 0 ? 1 - tieBreaker * votes.values(e) / total : 1;
      });
  return withoutZeros(votes);
}

Sparse endsOfLines(const Sparse& lines, const Array<const double>& scores) {
  Sparse ends = lines;
  ends.values = allocate<double>("is end", lines.entries());
  Kokkos::parallel_for(
      "KForm::endsOfLines", items(lines.rows), KOKKOS_LAMBDA(int i) {
        for (int e = lines.offsets(i); e < lines.offsets(i + 1); ++e) {
          int higher = 0;
          for (int f = lines.offsets(i); f < lines.offsets(i + 1); ++f)
            higher += scores(lines.columns(f)) > scores(lines.columns(e)) ? 1 : 0;
          ends.values(e) = higher < 2 ? 1 : 0;
        }
      });
  return ends;
}

Sparse largestInRows(const Sparse& A) {
  Sparse marked = A;
  marked.values = allocate<double>("is largest", A.entries());
  Kokkos::parallel_for(
      "KForm::largestInRows", items(A.rows), KOKKOS_LAMBDA(int i) {
        double largest = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) largest = larger(largest, A.values(e));
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e)
          marked.values(e) = A.values(e) == largest ? 1 : 0;
      });
  return withoutZeros(marked);
}

GlobalRows edgesUpwards(const Sparse& graph, const Numbering& nodes) {
  const auto firsts = filled("first edges", graph.rows + 1, 0);
  Kokkos::parallel_for(
      "KForm::edgesUpwards::count", items(graph.rows), KOKKOS_LAMBDA(int i) {
        for (int e = graph.offsets(i); e < graph.offsets(i + 1); ++e)
          firsts(i) += nodes.global(graph.columns(e)) > nodes.global(i) ? 1 : 0;
      });
  auto gradient = GlobalRows::fromCounts(filled("offsets", countsToOffsets(firsts) + 1, 2), 1);
  Kokkos::parallel_for(
      "KForm::edgesUpwards::fill", items(graph.rows), KOKKOS_LAMBDA(int i) {
        int place = 2 * firsts(i);
        for (int e = graph.offsets(i); e < graph.offsets(i + 1); ++e) {
          if (nodes.global(graph.columns(e)) <= nodes.global(i)) continue;
          gradient.columns(place) = nodes.global(i);
          gradient.values(place++) = -1;
          gradient.columns(place) = nodes.global(graph.columns(e));
          gradient.values(place++) = 1;
        }
      });
  return gradient;
}

}  // namespace KForm::Details::Kernels
