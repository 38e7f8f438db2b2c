#include "kernels/KForm_Prolongators.hpp"

namespace KForm::Details::Kernels {
namespace {

template <int N>
void jacobiStepLanes(const Sparse& A, const Sparse& T, double damping, const Sparse& product) {
  Kokkos::parallel_for(
      "KForm::jacobiStep", Range(0, A.rows), KOKKOS_LAMBDA(int i) {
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

}  // namespace KForm::Details::Kernels
