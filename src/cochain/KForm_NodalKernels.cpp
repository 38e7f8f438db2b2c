#include "cochain/KForm_NodalKernels.hpp"

#include "linalg/KForm_EntryKernels.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {

Sparse truncated(const Sparse& P, const Numbering& columns, int most, double tolerance) {
  Sparse result = P;
  result.values = allocate<double>("values", P.entries());
  Kokkos::parallel_for(
      "KForm::truncated", items(P.rows), KOKKOS_LAMBDA(int i) {
        // Compares in single precision, so that entries which differ only by rounding tie.
        const auto size = [&](int e) { return static_cast<float>(fabs(P.values(e))); };
        double dropped = 0;
        double kept = 0;
        for (int e = P.offsets(i); e < P.offsets(i + 1); ++e) {
          int ahead = 0;
          bool isSmall = false;
          for (int f = P.offsets(i); f < P.offsets(i + 1); ++f) {
            const bool isLower = columns.global(P.columns(f)) < columns.global(P.columns(e));
            ahead += size(f) > size(e) || (size(f) == size(e) && isLower) ? 1 : 0;
            isSmall = isSmall || size(e) < tolerance * size(f);
          }
          result.values(e) = ahead < most && !isSmall ? P.values(e) : 0;
          dropped += P.values(e) - result.values(e);
          kept += fabs(result.values(e));
        }
        for (int e = P.offsets(i); e < P.offsets(i + 1) && kept > 0; ++e)
          result.values(e) += dropped * fabs(result.values(e)) / kept;
      });
  return withoutZeros(result);
}

int firstRowOffUnity(const Sparse& P, const Sparse& A) {
  const auto sums = rowSums(P);
  const auto leaks = rowSums(A);
  int first = 0;
  Kokkos::parallel_reduce(
      "KForm::firstRowOffUnity", items(P.rows),
      KOKKOS_LAMBDA(int i, int& result) {
        double scale = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) scale += fabs(A.values(e));
        const bool isFine = sums(i) == 0 || fabs(sums(i) - 1) <= singleRounding || scale == 0 ||
                            fabs(leaks(i)) > roundingMargin * computedRounding * scale;
        if (!isFine && i < result) result = i;
      },
      Kokkos::Min<int>(first));
  return std::min(first, P.rows);
}

}  // namespace KForm::Details::Kernels
