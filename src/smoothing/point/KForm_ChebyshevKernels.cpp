#include "smoothing/point/KForm_ChebyshevKernels.hpp"

#include "linalg/KForm_RowLoop.hpp"

namespace KForm::Details::Kernels {
namespace {

template <int N>
void takeStepOnLanes(const Context& context, ChebyshevStep step, const Sparse& A,
                     const double* inverseDiagonal, const double* b, const double* previous, const double* x,
                     double* next) {
  const int* const columns = A.columns.data();
  const double* const values = A.values.data();
  const std::size_t vectors = previous == nullptr ? 4 : 5;
  forEachRowSum<N>(
      context, "KForm::chebyshev", A, vectors * N * A.rows,
      KOKKOS_LAMBDA(int e) { return productOf<N>(Pack<N>::load(values, e), Pack<N>::load(x, columns[e])); },
      KOKKOS_LAMBDA(int i, const Pack<N>& image) {
        const auto own = Pack<N>::load(x, i);
        const auto lastChange = previous == nullptr ? own : own - Pack<N>::load(previous, i);
        const auto jacobi = productOf<N>(Pack<N>::load(inverseDiagonal, i), Pack<N>::load(b, i) - image);
        (own + (step.momentum * lastChange + step.damping * jacobi)).store(next, i);
      });
}

template <int N>
void takeFirstStep(double damping, int rows, const double* inverseDiagonal, const double* b, double* next) {
  Kokkos::parallel_for(
      "KForm::chebyshev::fromZero", items(rows), KOKKOS_LAMBDA(int i) {
        productOf<N>(damping * Pack<N>::load(inverseDiagonal, i), Pack<N>::load(b, i)).store(next, i);
      });
}

}  // namespace

void takeStep(const Context& context, ChebyshevStep step, const Sparse& A,
              const Array<const double>& inverseDiagonal, const Array<const double>& b,
              const Array<const double>& previous, const Array<const double>& x, const Array<double>& next) {
  if (x.size() == 0) {
    // Real lanes need no records, and a device reads single values best.
    return isComplex(A.lanes)
               ? withComplexLanes(A.lanes,
                                  [&](auto n) {
                                    takeFirstStep<n()>(step.damping, A.rows, inverseDiagonal.data(), b.data(),
                                                       next.data());
                                  })
               : takeFirstStep<1>(step.damping, static_cast<int>(b.size()), inverseDiagonal.data(), b.data(),
                                  next.data());
  }
  withAnyLanes(A.lanes, [&](auto n) {
    takeStepOnLanes<n()>(context, step, A, inverseDiagonal.data(), b.data(),
                         previous.size() == 0 ? nullptr : previous.data(), x.data(), next.data());
  });
}

}  // namespace KForm::Details::Kernels
