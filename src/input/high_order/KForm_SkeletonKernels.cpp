#include "input/high_order/KForm_SkeletonKernels.hpp"

#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {

Sparse componentsToLanes(int components, int axes, LanePlace place) {
  const auto lanes = static_cast<std::size_t>(place.lanes);
  Sparse result = selection(allocate<int>("nodes", components));
  result.lanes = place.lanes;
  result.values = filled("lanes", result.rows * lanes, 0.0);
  Kokkos::parallel_for(
      "KForm::componentsToLanes", items(result.rows), KOKKOS_LAMBDA(int i) {
        result.columns(i) = place.firstNode + i / axes;
        result.values(i * lanes + place.firstLane + i % axes) = 1;
      });
  return result;
}

double alignment(const Sparse& interpolation, const Array<const double>& indices, ComponentLayout layout) {
  constexpr int mostSamples = 256;
  const Blocks samples{interpolation.rows, std::min(interpolation.rows, mostSamples)};
  double total = 0;
  Kokkos::parallel_reduce(
      "KForm::alignment", items(samples.count),
      KOKKOS_LAMBDA(int sample, double& sum) {
        const int begin = interpolation.offsets(samples.begin(sample));
        const int end = interpolation.offsets(samples.begin(sample) + 1);
        const auto indexOf = [&](int e) {
          return static_cast<GlobalIndex>(indices(interpolation.columns(e)));
        };
        const auto nodeOf = [&](int e) {
          return layout.stride > 0 ? indexOf(e) % layout.stride : indexOf(e) / layout.axes;
        };
        double sums[3] = {};
        double lengths = 0;
        double nodes = 0;
        for (int e = begin; e < end; ++e) {
          const double value = interpolation.values(e);
          double squares = 0;
          for (int f = begin; f < end; ++f)
            squares += nodeOf(f) == nodeOf(e) ? interpolation.values(f) * interpolation.values(f) : 0;
          if (squares == 0) return;
          lengths += value * value / sqrt(squares);
          nodes += value * value / squares;
          sums[(layout.stride > 0 ? indexOf(e) / layout.stride : indexOf(e)) % layout.axes] += fabs(value);
        }
        if (begin == end) return;
        const double ratio = sqrt(sums[0] * sums[0] + sums[1] * sums[1] + sums[2] * sums[2]) / lengths;
        sum += floor(-log2(1 - ratio + storedRounding)) * (1 + end - begin - round(nodes));
      },
      total);
  return total;
}

int rowsBeyondWhitney(const Sparse& both) {
  constexpr std::size_t lanes = nodalLanes;
  int count = 0;
  Kokkos::parallel_reduce(
      "KForm::rowsBeyondWhitney", items(both.rows),
      KOKKOS_LAMBDA(int i, int& sum) {
        const int length = both.offsets(i + 1) - both.offsets(i);
        if (length > 2) ++sum;
        if (length != 2) return;
        const double* const weights = &both.values(both.offsets(i) * lanes);
        double product = 0;
        double differences = 0;
        for (int l = 0; l < gradientLane; ++l) {
          product += weights[l] * weights[lanes + l];
          differences += (weights[l] - weights[lanes + l]) * (weights[l] - weights[lanes + l]);
        }
        // On a curved edge, Whitney's two weights differ too, but by less than half their size.
        if (4 * differences > product) ++sum;
      },
      count);
  return count;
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

int shortestRow(const Sparse& A, int least) {
  int shortest = 0;
  Kokkos::parallel_reduce(
      "KForm::shortestRow", items(A.rows),
      KOKKOS_LAMBDA(int i, int& result) {
        const int length = A.offsets(i + 1) - A.offsets(i);
        if (length >= least && length < result) result = length;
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
