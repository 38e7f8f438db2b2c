#include "input/KForm_RoundingRowKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {
namespace {

struct RowMagnitudes {
  double largest = 0;
  double sum = 0;
};

KOKKOS_INLINE_FUNCTION RowMagnitudes magnitudesOfRow(const Sparse& A, int i) {
  RowMagnitudes row;
  for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
    row.largest = larger(row.largest, fabs(A.values(e)));
    row.sum += fabs(A.values(e));
  }
  return row;
}

/// The neighbour j with the largest size(j), or i if none is larger.
template <class Size>
KOKKOS_INLINE_FUNCTION int largestNeighbour(const Sparse& A, int i, const Array<const double>& isFixed,
                                            const Size& size) {
  int found = i;
  for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
    if (isFixed(A.columns(e)) == 0 && size(A.columns(e)) > size(found)) found = A.columns(e);
  }
  return found;
}

}  // namespace

SizeRange rangeOfFreeRows(const Array<const double>& values, const Array<const double>& isFixed) {
  SizeRange range;
  Kokkos::parallel_reduce(
      "KForm::rangeOfFreeRows", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i, double& least, double& greatest) {
        if (isFixed(i) != 0) return;
        if (fabs(values(i)) < least) least = fabs(values(i));
        if (fabs(values(i)) > greatest) greatest = fabs(values(i));
      },
      Kokkos::Min<double>(range.least), Kokkos::Max<double>(range.greatest));
  return range;
}

void flagFaintRows(const Sparse& A, const Array<const double>& sizes, const Array<const double>& weights,
                   const Array<const double>& isFixed, const Array<double>& flags) {
  Kokkos::parallel_for(
      "KForm::flagFaintRows", items(A.rows), KOKKOS_LAMBDA(int i) {
        const auto size = [&](int j) { return weights(j) * sqrt(sizes(j)); };
        if (weights(i) > 0 && size(i) < importedRounding * size(largestNeighbour(A, i, isFixed, size)))
          flags(i) = 1;
      });
}

SmallRows smallRows(const Sparse& A, const Sparse& transposed, const Array<const double>& real,
                    const Array<const double>& imaginary, const Array<const double>& isFixed,
                    const Array<const double>& isFaint) {
  const auto flags = filled("small rows", A.rows, 0.0);
  const auto rounding = filled("rounding of the rows", A.rows, 0.0);
  Kokkos::parallel_for(
      "KForm::smallRows", items(A.rows), KOKKOS_LAMBDA(int i) {
        const auto size = [&](int j) { return fabs(real(j)) + fabs(imaginary(j)); };
        if (isFixed(i) != 0 && size(i) != 0) return;
        const int j = largestNeighbour(A, i, isFixed, size);
        if (size(i) > roundingMargin * assemblyRounding * size(j)) return;
        const RowMagnitudes row = magnitudesOfRow(A, i);
        const RowMagnitudes column = magnitudesOfRow(transposed, i);
        const double sum = row.sum + column.sum;
        const double largest = larger(row.largest, column.largest);
        // A row with a NaN stays, so that it is reported.
        if (largest > computedRounding * size(j) || !(sum < INFINITY)) return;
        flags(i) = 1;
        const bool isOpposed = real(i) * (real(j) / size(j)) + imaginary(i) * (imaginary(j) / size(j)) < 0;
        const bool isLost = size(i) <= computedRounding * sum;
        const bool isUnsymmetric = fabs(row.sum - column.sum) > storedRounding * sum;
        if (isOpposed || (isLost && (isUnsymmetric || isFaint(i) != 0))) rounding(i) = largest;
      });
  return {flags, rounding};
}

Array<double> roundingRows(const Sparse& A, const Array<const double>& sizes,
                           const Array<const double>& isSmall, const Array<const double>& rounding,
                           const Array<const double>& weights, double level) {
  auto flags = allocate<double>("rounding rows", A.rows);
  Kokkos::parallel_for(
      "KForm::roundingRows", items(A.rows), KOKKOS_LAMBDA(int i) {
        bool isTrue = isSmall(i) == 0 || sizes(i) > level;
        for (int e = A.offsets(i); e < A.offsets(i + 1) && !isTrue && sizes(i) > 0; ++e) {
          const int j = A.columns(e);
          const double coupling = fabs(A.values(e));
          isTrue = isSmall(j) == 0 && coupling > sqrt(storedRounding * sizes(i)) * sqrt(sizes(j)) &&
                   (weights(i) > 0 || sizes(i) > computedRounding * coupling);
        }
        flags(i) = isTrue && rounding(i) == 0 ? 0 : 1;
      });
  return flags;
}

Array<double> raisedDiagonal(const Sparse& A, const Array<const double>& diagonal,
                             const Array<const double>& isFixed, double share) {
  auto raised = allocate<double>("diagonal", A.rows);
  forEachRow(
      "KForm::raisedDiagonal", A.rows, KOKKOS_LAMBDA(int i) {
        const auto size = [&](int j) { return fabs(diagonal(j)); };
        raised(i) = larger(size(i), share * size(largestNeighbour(A, i, isFixed, size)));
      });
  return raised;
}

Array<double> repeatedFlags(const Array<const double>& flags, int times) {
  auto repeated = allocate<double>("flags", flags.size() * times);
  forEachRow(
      "KForm::repeatedFlags", static_cast<int>(repeated.size()),
      KOKKOS_LAMBDA(int i) { repeated(i) = flags(i / times); });
  return repeated;
}

}  // namespace KForm::Details::Kernels
