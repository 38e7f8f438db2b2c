#include "linalg/KForm_EntryKernels.hpp"

namespace KForm::Details::Kernels {

Array<double> signs(const Array<const double>& values) {
  auto result = allocate<double>("signs", values.size());
  Kokkos::parallel_for(
      "KForm::signs", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int e) { result(e) = values(e) == 0 ? 0 : copysign(1.0, values(e)); });
  return result;
}

Sparse signs(const Sparse& A) { return {A.rows, 1, A.offsets, A.columns, signs(A.values)}; }

Array<double> flagsOfValue(const Array<const double>& values, double value) {
  auto flags = allocate<double>("flags", values.size());
  Kokkos::parallel_for(
      "KForm::flagsOfValue", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i) { flags(i) = values(i) == value ? 1 : 0; });
  return flags;
}

Array<double> rowSums(const Sparse& A) {
  auto sums = allocate<double>("row sums", A.rows);
  Kokkos::parallel_for(
      "KForm::rowSums", items(A.rows), KOKKOS_LAMBDA(int i) {
        double sum = 0;
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) sum += A.values(e);
        sums(i) = sum;
      });
  return sums;
}

Sparse scaledAndShifted(const Sparse& A, const Array<const double>& weights, double factor, double shift) {
  const auto counts = allocate<int>("offsets", A.rows + 1);
  Kokkos::parallel_for(
      "KForm::scaledAndShifted::count", items(A.rows), KOKKOS_LAMBDA(int i) {
        int e = A.offsets(i);
        while (e < A.offsets(i + 1) && A.columns(e) != i) ++e;
        counts(i) = A.offsets(i + 1) - A.offsets(i) + (shift != 0 && e == A.offsets(i + 1) ? 1 : 0);
      });
  auto result = Sparse::fromCounts(counts, 1);
  Kokkos::parallel_for(
      "KForm::scaledAndShifted::fill", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i), f = result.offsets(i); f < result.offsets(i + 1); ++e, ++f) {
          const bool isStored = e < A.offsets(i + 1);
          result.columns(f) = isStored ? A.columns(e) : i;
          result.values(f) =
              (isStored ? factor * weights(i) * A.values(e) : 0) + (result.columns(f) == i ? shift : 0);
        }
      });
  return result;
}

Sparse separated(const Sparse& A, const Array<const double>& flags) {
  Sparse result = A;
  result.values = allocate<double>("values", A.entries());
  Kokkos::parallel_for(
      "KForm::separated", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
          result.values(e) = (flags(i) != 0) == (flags(A.columns(e)) != 0) ? A.values(e) : 0;
        }
      });
  return withoutZeros(result);
}

Array<double> reciprocals(const Array<const double>& values) {
  auto result = allocate<double>("reciprocals", values.size());
  Kokkos::parallel_for(
      "KForm::reciprocals", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i) { result(i) = values(i) > 0 ? 1 / values(i) : 0; });
  return result;
}

void updateRows(const Sparse& pattern, const Array<const double>& weights, const Array<const double>& x,
                double beta, const Array<double>& y) {
  Kokkos::parallel_for(
      "KForm::updateRows", items(pattern.rows), KOKKOS_LAMBDA(int i) {
        for (int e = pattern.offsets(i); e < pattern.offsets(i + 1); ++e)
          y(e) = weights(i) * x(e) + beta * y(e);
      });
}

double weightedSumOfSquares(const Sparse& pattern, const Array<const double>& weights,
                            const Array<const double>& values) {
  double result = 0;
  Kokkos::parallel_reduce(
      "KForm::weightedSumOfSquares", items(pattern.rows),
      KOKKOS_LAMBDA(int i, double& sum) {
        double squares = 0;
        for (int e = pattern.offsets(i); e < pattern.offsets(i + 1); ++e) squares += values(e) * values(e);
        sum += weights(i) * squares;
      },
      result);
  return result;
}

int countBelow(const Array<const double>& values, const Array<const double>& reference, double factor) {
  int count = 0;
  Kokkos::parallel_reduce(
      "KForm::countBelow", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i, int& sum) { sum += values(i) < factor * reference(i) ? 1 : 0; }, count);
  return count;
}

Sparse withoutCancelled(const Sparse& A, const Array<const double>& scales, double share) {
  Sparse result = A;
  result.values = allocate<double>("values", A.entries());
  Kokkos::parallel_for(
      "KForm::withoutCancelled", items(A.rows), KOKKOS_LAMBDA(int i) {
        for (int e = A.offsets(i); e < A.offsets(i + 1); ++e)
          result.values(e) = fabs(A.values(e)) <= share * scales(i) ? 0 : A.values(e);
      });
  return withoutZeros(result);
}

void replaceWhereAbove(const Array<const double>& keys, double bound, const Array<const double>& replacements,
                       const Array<double>& values) {
  Kokkos::parallel_for(
      "KForm::replaceWhereAbove", items(static_cast<int>(keys.size())), KOKKOS_LAMBDA(int i) {
        if (keys(i) > bound) values(i) = replacements(i);
      });
}

Array<int> indicesUpTo(const Array<const double>& values, double most) {
  const auto isLow = allocate<int>("is low", values.size());
  Kokkos::parallel_for(
      "KForm::indicesUpTo", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i) { isLow(i) = values(i) <= most ? 1 : 0; });
  return nonzeroIndices(isLow);
}

}  // namespace KForm::Details::Kernels
