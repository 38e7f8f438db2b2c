#include "smoothing/point/KForm_SkewSweepKernels.hpp"

#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

template <int N>
void sweepWholeRows(const Sparse& A, Blocks blocks, bool isForward, const double* inverses, const double* b,
                    const double* before, double* x) {
  forEachBlock(
      "KForm::sweepRows", blocks, KOKKOS_LAMBDA(int block) {
        const int begin = blocks.begin(block);
        const int end = blocks.end(block);
        for (int step = 0; step < end - begin; ++step) {
          const int i = isForward ? begin + step : end - 1 - step;
          Pack<N> sum;
          for (int e = A.offsets(i), last = A.offsets(i + 1); e < last; ++e) {
            const int j = A.columns(e);
            sum += Pack<N>::load(A.values.data(), e) * Pack<N>::load(j >= begin && j < end ? x : before, j);
          }
          (Pack<N>::load(x, i) + Pack<N>::load(inverses, i) * (Pack<N>::load(b, i) - sum)).store(x, i);
        }
      });
}

}  // namespace

Array<double> couplingSums(const Sparse& A, const Array<const double>& diagonal, const Blocks* blocks) {
  const auto lanes = static_cast<std::size_t>(A.lanes);
  auto sums = allocate<double>("coupling sums", A.rows * lanes);
  const bool isOuter = blocks != nullptr;
  const Blocks parts = isOuter ? *blocks : Blocks();
  Kokkos::parallel_for(
      "KForm::couplingSums", items(A.rows), KOKKOS_LAMBDA(int i) {
        const int begin = isOuter ? parts.begin(parts.containing(i)) : 0;
        const int end = isOuter ? parts.end(parts.containing(i)) : 0;
        for (std::size_t l = 0; l < lanes; ++l) {
          double sum = 0;
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
            const int j = A.columns(e);
            const double other = diagonal(j * lanes + l);
            if (other > 0 && (j < begin || j >= end)) sum += fabs(A.values(e * lanes + l)) / sqrt(other);
          }
          sums(i * lanes + l) = sum * sqrt(diagonal(i * lanes + l));
        }
      });
  return sums;
}

Array<double> raisedInverses(const Array<const double>& diagonal, const Array<const double>& skewSums,
                             const Array<const double>& outerSums) {
  auto inverses = allocate<double>("inverses", diagonal.size());
  Kokkos::parallel_for(
      "KForm::raisedInverses", items(static_cast<int>(diagonal.size())), KOKKOS_LAMBDA(int u) {
        const double raised = larger(diagonal(u), skewSums(u));
        inverses(u) = diagonal(u) > 0 ? 1 / larger(raised, (raised + outerSums(u)) / 2) : 0;
      });
  return inverses;
}

void sweepRows(const Sparse& A, Blocks blocks, bool isForward, const Array<const double>& inverses,
               const Array<const double>& b, const Array<const double>& before, const Array<double>& x) {
  withLanes(A.lanes, [&](auto n) {
    sweepWholeRows<n()>(A, blocks, isForward, inverses.data(), b.data(), before.data(), x.data());
  });
}

}  // namespace KForm::Details::Kernels
