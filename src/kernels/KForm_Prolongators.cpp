#include "kernels/KForm_Prolongators.hpp"

#include "kernels/KForm_Loops.hpp"

namespace KForm::Details::Kernels {
namespace {

template <int N>
void jacobiStepLanes(const Sparse& A, const Sparse& T, double damping, const Sparse& product) {
  forEachRow(
      "KForm::jacobiStep", A.rows, KOKKOS_LAMBDA(int i) {
        Pack<N> step;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          step += Pack<N>::load(A.values.data(), e).magnitudes();
        }
        for (double& lane : step.lane) lane = lane > 0 ? -damping / lane : 0;
        const int own = T.offsets(i) < T.offsets(i + 1) ? T.columns(T.offsets(i)) : -1;
        for (int e = product.offsets(i); e < product.offsets(i + 1); ++e) {
          auto value = step * Pack<N>::load(product.values.data(), e);
          if (product.columns(e) == own) value += Pack<N>::load(T.values.data(), T.offsets(i));
          value.store(product.values.data(), e);
        }
      });
}

}  // namespace

Sparse tentativeProlongator(const Aggregates& aggregates, const Array<const double>& diagonal, int lanes,
                            const Array<const double>& candidates) {
  const Array<const int> ofNode = aggregates.ofNode;
  const int rows = static_cast<int>(ofNode.size());
  const auto counts = allocate<int>("offsets", rows + 1);
  Kokkos::parallel_for(
      "KForm::tentativeProlongator::count", Range(0, rows),
      KOKKOS_LAMBDA(int i) { counts(i) = ofNode(i) >= 0 ? 1 : 0; });
  auto T = Sparse::fromCounts(counts, lanes);
  const bool hasCandidates = candidates.size() > 0;
  Kokkos::parallel_for(
      "KForm::tentativeProlongator::fill", Range(0, rows), KOKKOS_LAMBDA(int i) {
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

void jacobiStep(const Sparse& A, const Sparse& T, double damping, const Sparse& product) {
  withLanes(A.lanes, [&](auto n) { jacobiStepLanes<n()>(A, T, damping, product); });
}

Sparse filtered(const Sparse& A, const Array<const float>& strengths, float share) {
  const auto leastIn = KOKKOS_LAMBDA(int i) {
    float largest = 0;
    for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) largest = larger(largest, strengths(e));
    return share * largest;
  };
  const auto counts = allocate<int>("offsets", A.rows + 1);
  Kokkos::parallel_for(
      "KForm::filtered::count", Range(0, A.rows), KOKKOS_LAMBDA(int i) {
        const float least = leastIn(i);
        counts(i) = 1;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) counts(i) += strengths(e) > least ? 1 : 0;
      });
  auto result = Sparse::fromCounts(counts, A.lanes);
  const auto lanes = static_cast<std::size_t>(A.lanes);
  Kokkos::parallel_for(
      "KForm::filtered::fill", Range(0, A.rows), KOKKOS_LAMBDA(int i) {
        const float least = leastIn(i);
        const int first = result.offsets(i);
        result.columns(first) = i;
        for (std::size_t l = 0; l < lanes; ++l) {
          double diagonal = 0;
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e)
            diagonal += strengths(e) > least ? 0 : A.values(e * lanes + l);
          result.values(first * lanes + l) = larger(diagonal, 0.0);
          for (int e = A.offsets(i), f = first + 1; e < A.offsets(i + 1); ++e) {
            if (strengths(e) <= least) continue;
            result.columns(f) = A.columns(e);
            result.values(f++ * lanes + l) = diagonal > 0 ? A.values(e * lanes + l) : 0;
          }
        }
      });
  return result;
}

}  // namespace KForm::Details::Kernels
