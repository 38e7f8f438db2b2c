#include "kernels/KForm_Aggregation.hpp"

#include "kernels/KForm_Loops.hpp"

namespace KForm::Details::Kernels {
namespace {

constexpr int isFree = -1;

/// The greedy passes over one block of rows. Aggregates are numbered from zero within the block.
struct BlockAggregator {
  const int* offsets;
  const int* columns;
  const float* strengths;
  int* aggregates;
  int begin;
  int end;

  KOKKOS_FUNCTION bool isInside(int e) const { return columns[e] >= begin && columns[e] < end; }

  /// Makes node i and its strong neighbours aggregate `id`, if all are free.
  KOKKOS_FUNCTION bool seed(int i, float threshold, int id) const {
    float strongest = 0;
    bool isConnected = false;
    for (int e = offsets[i]; e < offsets[i + 1]; ++e) {
      isConnected = isConnected || strengths[e] > 0;
      if (isInside(e)) strongest = larger(strongest, strengths[e]);
    }
    if (!isConnected) return false;
    const float least = strongest / 2 < threshold ? strongest / 2 : threshold;
    const auto isStrong = [&](int e) { return isInside(e) && strengths[e] > 0 && strengths[e] >= least; };
    for (int e = offsets[i]; e < offsets[i + 1]; ++e) {
      if (isStrong(e) && aggregates[columns[e]] != isFree) return false;
    }
    aggregates[i] = id;
    for (int e = offsets[i]; e < offsets[i + 1]; ++e) {
      if (isStrong(e)) aggregates[columns[e]] = id;
    }
    return true;
  }

  /// The seeded aggregate that node i is tied to most strongly, or isFree.
  KOKKOS_FUNCTION int nearest(int i) const {
    float strongest = 0;
    int found = isFree;
    for (int e = offsets[i]; e < offsets[i + 1]; ++e) {
      if (isInside(e) && aggregates[columns[e]] >= 0 && strengths[e] > strongest) {
        strongest = strengths[e];
        found = aggregates[columns[e]];
      }
    }
    return found;
  }

  KOKKOS_FUNCTION int run(float threshold) const {
    int count = 0;
    for (int i = begin; i < end; ++i) {
      if (aggregates[i] == isFree && seed(i, threshold, count)) ++count;
    }
    // Latecomers are held as -2 - aggregate, which leaves isFree as it is, so that no chains form.
    for (int i = begin; i < end; ++i) {
      if (aggregates[i] == isFree) aggregates[i] = -2 - nearest(i);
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
  Kokkos::parallel_for(
      "KForm::connectionStrengths::scales", Range(0, nodes), KOKKOS_LAMBDA(int i) {
        const double sum = laneSum(&diagonal(i * lanes), 0, vectorLanes);
        scales(i) = sum > 0 ? 1 / sqrt(sum) : 0;
      });
  auto strengths = allocate<float>("strengths", A.entries());
  forEachRow(
      "KForm::connectionStrengths", A.rows, KOKKOS_LAMBDA(int i) {
        float positive = 0;
        float negative = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          const int j = A.columns(e);
          const double sum = laneSum(&A.values(e * lanes), 0, vectorLanes);
          strengths(e) = j == i ? 0 : static_cast<float>(sum * scales(i) * scales(j));
          positive = larger(positive, strengths(e));
          negative = larger(negative, -strengths(e));
        }
        // A stretched box has a large positive entry along its long side, and entries towards its corners
        // that only repeat those along the short side.
        const bool isStretched = positive > 0.15F && negative > 0.2F * positive;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          strengths(e) = fabsf(strengths(e)) * (isStretched && -strengths(e) < 0.6F * negative ? 1e-3F : 1);
        }
      });
  return strengths;
}

Aggregates aggregate(const Sparse& A, const Array<const float>& strengths, double threshold, Blocks blocks) {
  const auto ofNode = filled("aggregates", A.rows, isFree);
  const auto firsts = allocate<int>("first aggregates", blocks.count + 1);
  Kokkos::parallel_for(
      "KForm::aggregate", Range(0, blocks.count), KOKKOS_LAMBDA(int block) {
        const BlockAggregator aggregator{A.offsets.data(), A.columns.data(),    strengths.data(),
                                         ofNode.data(),    blocks.begin(block), blocks.end(block)};
        firsts(block) = aggregator.run(static_cast<float>(threshold));
      });
  const int count = countsToOffsets(firsts);
  Kokkos::parallel_for(
      "KForm::aggregate::number", Range(0, A.rows), KOKKOS_LAMBDA(int i) {
        if (ofNode(i) >= 0) ofNode(i) += firsts(blocks.containing(i));
      });
  return {count, ofNode};
}

Array<int> owners(const Aggregates& aggregates, int rank) {
  auto result = allocate<int>("owners", aggregates.ofNode.size());
  Kokkos::parallel_for(
      "KForm::owners", Range(0, static_cast<int>(result.size())),
      KOKKOS_LAMBDA(int i) { result(i) = aggregates.ofNode(i) >= 0 ? rank : -1; });
  return result;
}

void cutConnections(const Sparse& A, const Array<const double>& flags, const Array<float>& strengths) {
  Kokkos::parallel_for(
      "KForm::cutConnections", Range(0, A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          if (flags(i) != 0 || flags(A.columns(e)) != 0) strengths(e) = 0;
        }
      });
}

Aggregates withSingletons(const Aggregates& aggregates, const Array<const double>& flags) {
  const auto nodes = nonzeroIndices(converted<int>("flags", flags));
  const int count = static_cast<int>(nodes.size());
  Kokkos::parallel_for(
      "KForm::withSingletons", Range(0, count),
      KOKKOS_LAMBDA(int n) { aggregates.ofNode(nodes(n)) = aggregates.count + n; });
  return {aggregates.count + count, aggregates.ofNode};
}

}  // namespace KForm::Details::Kernels
