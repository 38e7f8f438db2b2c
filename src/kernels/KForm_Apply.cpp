#include "kernels/KForm_Apply.hpp"

namespace KForm::Details {

CycleMatrix CycleMatrix::fromCounts(const Array<int>& counts, int lanes) {
  const std::size_t entries = Kernels::countsToOffsets(counts);
  return {static_cast<int>(counts.size()) - 1,
          lanes,
          counts,
          allocate<int>("columns", entries),
          allocate<double>("values", lanes == 1 ? entries : 0),
          allocate<float>("values", lanes == 1 ? 0 : entries * lanes)};
}

namespace Kernels {
namespace {

template <int N, int Width, class Matrix, class Value>
void applyRows(const Matrix& A, const Value* values, const double* x, double* y, double alpha, double beta) {
  const int* offsets = A.offsets.data();
  const int* columns = A.columns.data();
  Kokkos::parallel_for(
      "KForm::apply", Range(0, A.rows), KOKKOS_LAMBDA(int i) {
        auto sum =
            alpha * rowTimes<N>(columns, values, offsets[i], offsets[i + 1], x).template folded<Width>();
        if (beta != 0) sum += beta * Pack<Width>::load(y, i);
        sum.store(y, i);
      });
}

template <int N, int Width>
void scatterRows(const CycleMatrix& P, const double* fine, double* coarse, double alpha) {
  const int* offsets = P.offsets.data();
  const int* columns = P.columns.data();
  const auto* values = P.values<N>();
  Kokkos::parallel_for(
      "KForm::restrict", Range(0, P.rows), KOKKOS_LAMBDA(int i) {
        const auto share = alpha * Pack<N>::template load<Width>(fine, i);
        for (int e = offsets[i]; e < offsets[i + 1]; ++e) {
          (share * Pack<N>::load(values, e)).addTo(coarse, columns[e]);
        }
      });
}

}  // namespace

CycleMatrix forCycle(const Sparse& matrix) {
  if (matrix.lanes == 1) return {matrix.rows, 1, matrix.offsets, matrix.columns, matrix.values, {}};
  const auto singles = converted<float, double>("values", matrix.values);
  return {matrix.rows, matrix.lanes, matrix.offsets, matrix.columns, {}, singles};
}

void apply(const Sparse& A, const Array<const double>& x, const Array<double>& y, double alpha, double beta) {
  withLanes(A.lanes,
            [&](auto n) { applyRows<n(), n()>(A, A.values.data(), x.data(), y.data(), alpha, beta); });
}

void prolong(const CycleMatrix& P, int fineLanes, const Array<const double>& coarse,
             const Array<double>& fine, double alpha, double beta) {
  withLanes(P.lanes, fineLanes, [&](auto n, auto width) {
    applyRows<n(), width()>(P, P.values<n()>(), coarse.data(), fine.data(), alpha, beta);
  });
}

void restrictTo(const CycleMatrix& P, int fineLanes, const Array<const double>& fine,
                const Array<double>& coarse, double alpha) {
  Kokkos::deep_copy(coarse, 0.0);
  withLanes(P.lanes, fineLanes,
            [&](auto n, auto width) { scatterRows<n(), width()>(P, fine.data(), coarse.data(), alpha); });
}

}  // namespace Kernels
}  // namespace KForm::Details
