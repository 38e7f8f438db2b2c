#include "solvers/krylov/KForm_CgKernels.hpp"

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels {

void addDifference(const Array<const double>& a, const Array<const double>& b, double beta,
                   const Array<double>& y) {
  forEachRow(
      "KForm::addDifference", static_cast<int>(y.size()),
      KOKKOS_LAMBDA(int i) { y(i) = a(i) - b(i) + beta * y(i); });
}

void moveAlong(double alpha, const Array<const double>& p, const Array<const double>& Ap,
               const Array<double>& x, const Array<double>& r) {
  forEachRow(
      "KForm::moveAlong", static_cast<int>(x.size()), KOKKOS_LAMBDA(int i) {
        x(i) += alpha * p(i);
        r(i) -= alpha * Ap(i);
      });
}

}  // namespace KForm::Details::Kernels
