#include "kernels/KForm_Runs.hpp"

namespace KForm::Details::Kernels {
namespace {

bool hasRuns(const Sparse& matrix, int length, int rows) {
  int breaks = 0;
  Kokkos::parallel_reduce(
      "KForm::hasRuns", Range(0, rows),
      KOKKOS_LAMBDA(int i, int& sum) {
        bool isWhole = (matrix.offsets(i + 1) - matrix.offsets(i)) % length == 0;
        for (int e = matrix.offsets(i); isWhole && e < matrix.offsets(i + 1); e += length) {
          isWhole = matrix.columns(e) % length == 0;
          for (int l = 1; l < length; ++l)
            isWhole = isWhole && matrix.columns(e + l) == matrix.columns(e) + l;
        }
        sum += isWhole ? 0 : 1;
      },
      breaks);
  return breaks == 0;
}

Sparse asLanes(const Sparse& matrix, int length) {
  Sparse result{matrix.rows, length, allocate<int>("offsets", matrix.rows + 1),
                allocate<int>("columns", matrix.entries() / length), matrix.values};
  Kokkos::parallel_for(
      "KForm::runsAsLanes::offsets", Range(0, matrix.rows + 1),
      KOKKOS_LAMBDA(int i) { result.offsets(i) = matrix.offsets(i) / length; });
  Kokkos::parallel_for(
      "KForm::runsAsLanes::columns", Range(0, result.entries()),
      KOKKOS_LAMBDA(int e) { result.columns(e) = matrix.columns(e * length) / length; });
  return result;
}

}  // namespace

Sparse runsAsLanes(const Sparse& matrix, int columns) {
  for (int length = maxLanes; length > 1; --length) {
    if (columns % length != 0 || matrix.entries() % length != 0) continue;
    // The first rows rule most matrices out.
    if (hasRuns(matrix, length, matrix.rows / 64) && hasRuns(matrix, length, matrix.rows))
      return asLanes(matrix, length);
  }
  return matrix;
}

Sparse lanesAsRuns(const Sparse& matrix) {
  const int length = matrix.lanes;
  if (length == 1) return matrix;
  Sparse result{matrix.rows, 1, allocate<int>("offsets", matrix.rows + 1), {}, matrix.values};
  Kokkos::parallel_for(
      "KForm::lanesAsRuns::count", Range(0, matrix.rows),
      KOKKOS_LAMBDA(int i) { result.offsets(i) = (matrix.offsets(i + 1) - matrix.offsets(i)) * length; });
  result.columns = allocate<int>("columns", countsToOffsets(result.offsets));
  Kokkos::parallel_for(
      "KForm::lanesAsRuns::columns", Range(0, matrix.entries()), KOKKOS_LAMBDA(int e) {
        for (int l = 0; l < length; ++l) result.columns(e * length + l) = matrix.columns(e) * length + l;
      });
  return result;
}

}  // namespace KForm::Details::Kernels
