#include "kernels/KForm_Interpolation.hpp"

#include "kernels/KForm_Entries.hpp"

namespace KForm::Details::Kernels {

Array<double> coarseNodes(const Sparse& A, Blocks blocks) {
  auto isCoarse = allocate<double>("is coarse", A.rows);
  Kokkos::parallel_for(
      "KForm::coarseNodes", Range(0, blocks.count), KOKKOS_LAMBDA(int block) {
        const int begin = blocks.begin(block);
        for (int i = begin, end = blocks.end(block); i < end; ++i) {
          bool hasNeighbour = false;
          bool isCovered = false;
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
            const int j = A.columns(e);
            if (j == i || A.values(e) >= 0) continue;
            hasNeighbour = true;
            isCovered = isCovered || (j >= begin && j < i && isCoarse(j) != 0);
          }
          isCoarse(i) = hasNeighbour && !isCovered ? 1 : 0;
        }
      });
  return isCoarse;
}

Sparse directInterpolation(const Sparse& A, const Array<const double>& isCoarse) {
  Sparse P = A;
  P.values = allocate<double>("interpolation", A.entries());
  Kokkos::parallel_for(
      "KForm::directInterpolation", Range(0, A.rows), KOKKOS_LAMBDA(int i) {
        double positive = 0;
        double negative = 0;
        double coarse = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          (A.values(e) < 0 ? negative : positive) += A.values(e);
          if (A.values(e) < 0 && isCoarse(A.columns(e)) != 0) coarse += A.values(e);
        }
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          if (isCoarse(i) != 0) {
            P.values(e) = A.columns(e) == i ? 1 : 0;
          } else {
            const bool isSource = A.values(e) < 0 && isCoarse(A.columns(e)) != 0;
            P.values(e) = isSource ? -negative / positive * A.values(e) / coarse : 0;
          }
        }
      });
  return withoutZeros(P);
}

Sparse truncated(const Sparse& P, const Numbering& columns, int most, double tolerance) {
  Sparse result = P;
  result.values = allocate<double>("values", P.entries());
  Kokkos::parallel_for(
      "KForm::truncated", Range(0, P.rows), KOKKOS_LAMBDA(int i) {
        // In single precision, entries that only rounding tells apart are equal.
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
  const auto scales = rowSums(magnitudes(A));
  int first = 0;
  Kokkos::parallel_reduce(
      "KForm::firstRowOffUnity", Range(0, P.rows),
      KOKKOS_LAMBDA(int i, int& result) {
        const bool isFine =
            sums(i) == 0 || fabs(sums(i) - 1) <= 1e-8 || scales(i) == 0 || fabs(leaks(i)) > 1e-12 * scales(i);
        if (!isFine && i < result) result = i;
      },
      Kokkos::Min<int>(first));
  return std::min(first, P.rows);
}

}  // namespace KForm::Details::Kernels
