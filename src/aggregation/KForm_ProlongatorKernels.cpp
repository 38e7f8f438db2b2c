#include "aggregation/KForm_ProlongatorKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

template <int N>
void jacobiStepLanes(const Sparse& A, const double* diagonal, const Sparse& T, double damping,
                     const Sparse& product) {
  forEachRow(
      "KForm::jacobiStep", A.rows, KOKKOS_LAMBDA(int i) {
        Pack<N> step;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          step += Pack<N>::load(A.values.data(), e).magnitudes();
        }
        const auto least = Pack<N>::load(diagonal, i);
        for (int l = 0; l < N; ++l)
          step.lane[l] = step.lane[l] > 0 ? -damping / larger(step.lane[l], least.lane[l]) : 0;
        const int own = T.offsets(i) < T.offsets(i + 1) ? T.columns(T.offsets(i)) : -1;
        if (N == 1 && own < 0 && least.lane[0] > 0) step.lane[0] = -1 / least.lane[0];
        for (int e = product.offsets(i); e < product.offsets(i + 1); ++e) {
          auto value = step * Pack<N>::load(product.values.data(), e);
          if (product.columns(e) == own) value += Pack<N>::load(T.values.data(), T.offsets(i));
          value.store(product.values.data(), e);
        }
      });
}

}  // namespace

void jacobiStep(const Sparse& A, const Array<const double>& diagonal, const Sparse& T, double damping,
                const Sparse& product) {
  withLanes(A.lanes, [&](auto n) { jacobiStepLanes<n()>(A, diagonal.data(), T, damping, product); });
}

Sparse filtered(const Sparse& A, const Array<const float>& strengths, float share) {
  const auto leastIn = KOKKOS_LAMBDA(int i) {
    float largest = 0;
    for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) largest = larger(largest, strengths(e));
    return share * largest;
  };
  const auto counts = allocate<int>("offsets", A.rows + 1);
  Kokkos::parallel_for(
      "KForm::filtered::count", items(A.rows), KOKKOS_LAMBDA(int i) {
        const float least = leastIn(i);
        counts(i) = 1;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) counts(i) += strengths(e) > least ? 1 : 0;
      });
  auto result = Sparse::fromCounts(counts, A.lanes);
  const auto lanes = static_cast<std::size_t>(A.lanes);
  Kokkos::parallel_for(
      "KForm::filtered::fill", items(A.rows), KOKKOS_LAMBDA(int i) {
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
