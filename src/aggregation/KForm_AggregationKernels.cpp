#include "aggregation/KForm_AggregationKernels.hpp"

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels {
namespace {

constexpr int unaggregated = -1;

/// The strong connections among the rows from `begin` to `end`, and their aggregates.
struct Aggregator {
  const int* offsets;
  const int* columns;
  const float* strengths;
  int* aggregates;
  float threshold;
  int begin;
  int end;

  KOKKOS_FUNCTION bool isInside(int e) const { return columns[e] >= begin && columns[e] < end; }

  /// Whether node i has any connection, and test(j) holds for j = i and for each strong neighbour j in the
  /// block.
  template <class Test>
  KOKKOS_FUNCTION bool holdsAround(int i, const Test& test) const {
    float strongest = 0;
    bool isConnected = false;
    for (int e = offsets[i]; e < offsets[i + 1]; ++e) {
      isConnected = isConnected || strengths[e] > 0;
      if (isInside(e)) strongest = larger(strongest, strengths[e]);
    }
    if (!isConnected) return false;
    const float least = strongest / 2 < threshold ? strongest / 2 : threshold;
    for (int e = offsets[i]; e < offsets[i + 1]; ++e) {
      if (isInside(e) && strengths[e] > 0 && strengths[e] >= least && !test(columns[e])) return false;
    }
    return test(i);
  }

  /// Calls action(j) for j = i and for its strong neighbours, unless node i has no connection.
  template <class Action>
  KOKKOS_FUNCTION void forAround(int i, const Action& action) const {
    holdsAround(i, [&](int j) {
      action(j);
      return true;
    });
  }

  KOKKOS_FUNCTION bool canSeed(int i) const {
    return aggregates[i] == unaggregated &&
           holdsAround(i, [&](int j) { return aggregates[j] == unaggregated; });
  }

  /// The aggregate of the most strongly connected neighbour of node i that has one, or unaggregated. Of equal
  /// strengths the first in the row wins. With `takesLowest` the lowest aggregate wins, for use where the
  /// order within a row depends on the threads.
  KOKKOS_FUNCTION int nearest(int i, bool takesLowest = false) const {
    float strongest = 0;
    int found = unaggregated;
    for (int e = offsets[i]; e < offsets[i + 1]; ++e) {
      if (!isInside(e) || aggregates[columns[e]] < 0) continue;
      if (strengths[e] > strongest ||
          (takesLowest && strengths[e] == strongest && aggregates[columns[e]] < found)) {
        strongest = strengths[e];
        found = aggregates[columns[e]];
      }
    }
    return found;
  }

  /// Runs both greedy passes. Numbers the aggregates from zero, and returns their count.
  KOKKOS_FUNCTION int run() const {
    int count = 0;
    for (int i = begin; i < end; ++i) {
      if (!canSeed(i)) continue;
      forAround(i, [&](int j) { aggregates[j] = count; });
      ++count;
    }
    // A node that joins in pass 2 is stored as -2 - aggregate until the pass ends. nearest() skips negative
    // values, so no node joins through another such node. The encoding maps unaggregated to itself.
    for (int i = begin; i < end; ++i) {
      if (aggregates[i] == unaggregated) aggregates[i] = -2 - nearest(i);
    }
    for (int i = begin; i < end; ++i) {
      if (aggregates[i] < 0) aggregates[i] = -2 - aggregates[i];
    }
    return count;
  }
};

KOKKOS_FORCEINLINE_FUNCTION double laneSum(const double* record, int begin, int end) {
  double sum = 0;
  for (int l = begin; l < end; ++l) sum += record[l];
  return sum;
}

}  // namespace

Array<float> connectionStrengths(const Sparse& A, const Array<const double>& diagonal, int vectorLanes) {
  const auto lanes = static_cast<std::size_t>(A.lanes);
  const int nodes = static_cast<int>(diagonal.size() / lanes);
  const auto scales = allocate<double>("scales", nodes);
  const auto counts = allocate<int>("lanes that count", nodes);
  Kokkos::parallel_for(
      "KForm::connectionStrengths::scales", items(nodes), KOKKOS_LAMBDA(int i) {
        counts(i) = laneSum(&diagonal(i * lanes), 0, vectorLanes) > 0 ? vectorLanes : A.lanes;
        const double sum = laneSum(&diagonal(i * lanes), 0, counts(i));
        scales(i) = sum > 0 ? 1 / sqrt(sum) : 0;
      });
  auto strengths = allocate<float>("strengths", A.entries());
  forEachRow(
      "KForm::connectionStrengths", A.rows, KOKKOS_LAMBDA(int i) {
        float positive = 0;
        float negative = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          const int j = A.columns(e);
          const double sum = laneSum(&A.values(e * lanes), 0, counts(i));
          strengths(e) = j == i ? 0 : static_cast<float>(sum * scales(i) * scales(j));
          positive = larger(positive, strengths(e));
          negative = larger(negative, -strengths(e));
        }
        // A stretched box has a large positive entry along its long side. Its entries towards the corners
        // only repeat the coupling along the short side. Neither kind should count as strong.
        constexpr float largePositive = 0.15F;
        constexpr float minNegativeShare = 0.2F;  // Of that positive entry.
        constexpr float cornerShare = 0.6F;       // Of the largest negative entry.
        constexpr float cornerWeight = 1e-3F;
        const bool isStretched = positive > largePositive && negative > minNegativeShare * positive;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          strengths(e) = fabsf(strengths(e)) *
                         (isStretched && -strengths(e) < cornerShare * negative ? cornerWeight : 1);
        }
      });
  return strengths;
}

Aggregates aggregate(const Sparse& A, const Array<const float>& strengths, double threshold, Blocks blocks) {
  const auto ofNode = filled("aggregates", A.rows, unaggregated);
  const auto firsts = allocate<int>("first aggregates", blocks.count + 1);
  Kokkos::parallel_for(
      "KForm::aggregate", items(blocks.count), KOKKOS_LAMBDA(int block) {
        firsts(block) = Aggregator{A.offsets.data(),
                                   A.columns.data(),
                                   strengths.data(),
                                   ofNode.data(),
                                   static_cast<float>(threshold),
                                   blocks.begin(block),
                                   blocks.end(block)}
                            .run();
      });
  const int count = countsToOffsets(firsts);
  Kokkos::parallel_for(
      "KForm::aggregate::number", items(A.rows), KOKKOS_LAMBDA(int i) {
        if (ofNode(i) >= 0) ofNode(i) += firsts(blocks.containing(i));
      });
  return {count, ofNode};
}

// In each round, every node that can still become a root claims itself and its strong neighbours. The lowest
// priority value wins a claim, and a node that wins all of its claims becomes a root.
Aggregates aggregateByMis2(const Sparse& A, const Array<const float>& strengths, double threshold) {
  const auto rootOf = filled("roots", A.rows, unaggregated);
  const Aggregator graph{A.offsets.data(),
                         A.columns.data(),
                         strengths.data(),
                         rootOf.data(),
                         static_cast<float>(threshold),
                         0,
                         A.rows};
  const auto isCandidate = filled("candidates", A.rows, 1);
  const auto claims = allocate<std::uint64_t>("claims", A.rows);
  for (int candidates = A.rows; candidates > 0;) {
    Kokkos::deep_copy(claims, ~std::uint64_t{0});
    Kokkos::parallel_reduce(
        "KForm::mis2::claim", items(A.rows),
        KOKKOS_LAMBDA(int i, int& sum) {
          isCandidate(i) = isCandidate(i) != 0 && graph.canSeed(i) ? 1 : 0;
          if (isCandidate(i) != 0) graph.forAround(i, [&](int j) { lowerShared(claims(j), priorityOf(i)); });
          sum += isCandidate(i);
        },
        candidates);
    Kokkos::parallel_for(
        "KForm::mis2::seed", items(A.rows), KOKKOS_LAMBDA(int i) {
          if (isCandidate(i) != 0 && graph.holdsAround(i, [&](int j) { return claims(j) == priorityOf(i); }))
            graph.forAround(i, [&](int j) { rootOf(j) = i; });
        });
  }
  const auto numbers = allocate<int>("numbers", A.rows + 1);
  Kokkos::parallel_for(
      "KForm::mis2::count", items(A.rows), KOKKOS_LAMBDA(int i) { numbers(i) = rootOf(i) == i ? 1 : 0; });
  Aggregates result{countsToOffsets(numbers), allocate<int>("aggregates", A.rows)};
  Kokkos::parallel_for(
      "KForm::mis2::join", items(A.rows), KOKKOS_LAMBDA(int i) {
        const int root = rootOf(i) == unaggregated ? graph.nearest(i, true) : rootOf(i);
        result.ofNode(i) = root == unaggregated ? unaggregated : numbers(root);
      });
  return result;
}

Array<int> owners(const Aggregates& aggregates, int rank) {
  auto result = allocate<int>("owners", aggregates.ofNode.size());
  Kokkos::parallel_for(
      "KForm::owners", items(static_cast<int>(result.size())),
      KOKKOS_LAMBDA(int i) { result(i) = aggregates.ofNode(i) >= 0 ? rank : -1; });
  return result;
}

void cutConnections(const Sparse& A, const Array<const double>& flags, const Array<float>& strengths) {
  Kokkos::parallel_for(
      "KForm::cutConnections", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          if (flags(i) != 0 || flags(A.columns(e)) != 0) strengths(e) = 0;
        }
      });
}

Aggregates addSingletons(const Aggregates& aggregates, const Array<const double>& flags) {
  const auto nodes = nonzeroIndices(converted<int>("flags", flags));
  const int count = static_cast<int>(nodes.size());
  Kokkos::parallel_for(
      "KForm::addSingletons", items(count),
      KOKKOS_LAMBDA(int n) { aggregates.ofNode(nodes(n)) = aggregates.count + n; });
  return {aggregates.count + count, aggregates.ofNode};
}

Sparse tentativeProlongator(const Aggregates& aggregates, const Array<const double>& diagonal, int lanes,
                            const Array<const double>& candidates) {
  const Array<const int> ofNode = aggregates.ofNode;
  const int rows = static_cast<int>(ofNode.size());
  const auto counts = allocate<int>("offsets", rows + 1);
  Kokkos::parallel_for(
      "KForm::tentativeProlongator::count", items(rows),
      KOKKOS_LAMBDA(int i) { counts(i) = ofNode(i) >= 0 ? 1 : 0; });
  auto T = Sparse::fromCounts(counts, lanes);
  const bool hasCandidates = candidates.size() > 0;
  Kokkos::parallel_for(
      "KForm::tentativeProlongator::fill", items(rows), KOKKOS_LAMBDA(int i) {
        if (ofNode(i) < 0) return;
        const int e = T.offsets(i);
        T.columns(e) = ofNode(i);
        for (int l = 0; l < lanes; ++l) {
          const double candidate = hasCandidates ? candidates(i * lanes + l) : 1;
          T.values(e * lanes + l) = diagonal(i * lanes + l) != 0 ? candidate : 0;
        }
      });
  return T;
}

}  // namespace KForm::Details::Kernels
