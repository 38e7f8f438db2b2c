#include "solvers/stop/KForm_ResidualKernels.hpp"

#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {

Array<double> takeFlagged(const Array<const double>& flags, const Array<double>& values) {
  auto taken = allocate<double>("flagged values", values.size());
  Kokkos::parallel_for(
      "KForm::takeFlagged", items(static_cast<int>(values.size())), KOKKOS_LAMBDA(int i) {
        taken(i) = flags(i) == 0 ? 0 : values(i);
        if (flags(i) != 0) values(i) = 0;
      });
  return taken;
}

Array<double> quotients(const Array<const double>& values, const Array<const double>& scales) {
  auto result = allocate<double>("quotients", values.size());
  Kokkos::parallel_for(
      "KForm::quotients", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i) { result(i) = values(i) == 0 ? 0 : values(i) / fabs(scales(i)); });
  return result;
}

Array<double> inverseRowScales(const Sparse& A, const Array<const double>& diagonal) {
  auto result = allocate<double>("inverse row scales", A.rows);
  Kokkos::parallel_for(
      "KForm::inverseRowScales", items(A.rows), KOKKOS_LAMBDA(int i) {
        // A hierarchical basis has functions that are gradients, whose rows are rounding where there is no
        // mass.
        double own = 0;
        double nearby = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          own = larger(own, fabs(A.values(e)));
          if (A.values(e) != 0) nearby = larger(nearby, fabs(diagonal(A.columns(e))));
        }
        const double scale = own < roundingMargin * computedRounding * nearby ? nearby : own;
        result(i) = scale >= DBL_MIN ? 1 / scale : 0;
      });
  return result;
}

Array<double> flaggedInverses(const Array<const double>& flags, const Array<const double>& diagonal) {
  auto inverses = allocate<double>("inverses", flags.size());
  Kokkos::parallel_for(
      "KForm::flaggedInverses", items(static_cast<int>(flags.size())),
      KOKKOS_LAMBDA(int i) { inverses(i) = diagonal(i) == 0 ? 0 : flags(i) / diagonal(i); });
  return inverses;
}

}  // namespace KForm::Details::Kernels
