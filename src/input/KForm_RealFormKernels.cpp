#include "input/KForm_RealFormKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {

Sparse partOfRealForm(const Sparse& whole, int part, const Array<const int>& columns) {
  const int rows = whole.rows / 2;
  const auto counts = allocate<int>("offsets", rows + 1);
  // K keeps its stored zeros, since at a high order the cells are found from the pattern.
  const auto isKept = KOKKOS_LAMBDA(int e) {
    return columns(whole.columns(e)) >= 0 && (part == 0 || whole.values(e) != 0);
  };
  Kokkos::parallel_for(
      "KForm::partOfRealForm::count", items(rows), KOKKOS_LAMBDA(int i) {
        int count = 0;
        for (int e = whole.offsets(2 * i + part); e < whole.offsets(2 * i + part + 1); ++e)
          count += isKept(e) ? 1 : 0;
        counts(i) = count;
      });
  auto result = Sparse::fromCounts(counts, 1);
  Kokkos::parallel_for(
      "KForm::partOfRealForm::fill", items(rows), KOKKOS_LAMBDA(int i) {
        int next = result.offsets(i);
        for (int e = whole.offsets(2 * i + part); e < whole.offsets(2 * i + part + 1); ++e) {
          if (!isKept(e)) continue;
          result.columns(next) = columns(whole.columns(e));
          result.values(next++) = whole.values(e);
        }
      });
  return result;
}

GlobalRows onBothParts(const GlobalRows& A) {
  const auto counts = allocate<int>("offsets", 2 * A.rows + 1);
  Kokkos::parallel_for(
      "KForm::onBothParts::count", items(2 * A.rows),
      KOKKOS_LAMBDA(int i) { counts(i) = A.offsets(i / 2 + 1) - A.offsets(i / 2); });
  auto result = GlobalRows::fromCounts(counts, 1);
  Kokkos::parallel_for(
      "KForm::onBothParts::fill", items(result.rows), KOKKOS_LAMBDA(int i) {
        for (int next = result.offsets(i), e = A.offsets(i / 2); e < A.offsets(i / 2 + 1); ++e, ++next) {
          result.columns(next) = 2 * A.columns(e) + i % 2;
          result.values(next) = A.values(e);
        }
      });
  return result;
}

int countIndefiniteRows(const Sparse& A, const Array<const double>& diagonal,
                        const Array<const double>& scales, const Array<const double>& isFixed) {
  int count = 0;
  Kokkos::parallel_reduce(
      "KForm::countIndefiniteRows", items(A.rows),
      KOKKOS_LAMBDA(int i, int& sum) {
        if (isFixed(i) != 0) return;
        const auto raised = [&](int j) {
          return diagonal(j) + singleRounding * (fabs(diagonal(j)) + fabs(scales(j)));
        };
        bool isDefinite = raised(i) >= 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1) && isDefinite; ++e)
          isDefinite = isFixed(A.columns(e)) != 0 ||
                       fabs(A.values(e)) <= sqrt(raised(i)) * sqrt(fabs(raised(A.columns(e))));
        sum += isDefinite ? 0 : 1;
      },
      count);
  return count;
}

void separateFixedRows(const Sparse& B, const Array<const double>& real, const Array<const double>& isFixed) {
  forEachRow(
      "KForm::separateFixedRows", B.rows, KOKKOS_LAMBDA(int i) {
        for (int e = B.offsets(i); e < B.offsets(i + 1); ++e) {
          const int j = B.columns(e);
          if (isFixed(i) != 0 || isFixed(j) != 0) B.values(e) = j == i ? copysign(B.values(e), real(i)) : 0;
        }
      });
}

void makeNegativeRowsDominant(const Sparse& A) {
  Kokkos::parallel_for(
      "KForm::makeNegativeRowsDominant", items(A.rows), KOKKOS_LAMBDA(int i) {
        double norm = 0;
        int negative = -1;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          norm += fabs(A.values(e));
          if (A.columns(e) == i && A.values(e) < 0) negative = e;
        }
        if (negative >= 0) A.values(negative) = norm;
      });
}

}  // namespace KForm::Details::Kernels
