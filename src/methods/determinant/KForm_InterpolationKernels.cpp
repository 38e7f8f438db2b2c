#include "methods/determinant/KForm_InterpolationKernels.hpp"

namespace KForm::Details::Kernels {

Array<double> coarseNodes(const Sparse& A, Blocks blocks) {
  auto isCoarse = allocate<double>("is coarse", A.rows);
  Kokkos::parallel_for(
      "KForm::coarseNodes", items(blocks.count), KOKKOS_LAMBDA(int block) {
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

Array<double> coarseNodesByPriority(const Sparse& A) {
  constexpr int undecided = -1;
  auto isCoarse = filled<double>("is coarse", A.rows, undecided);
  for (int waiting = A.rows; waiting > 0;) {
    Kokkos::parallel_reduce(
        "KForm::coarseNodesByPriority", items(A.rows),
        KOKKOS_LAMBDA(int i, int& sum) {
          if (isCoarse(i) != undecided) return;
          bool hasNeighbour = false;
          bool isCovered = false;
          bool waits = false;
          for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
            const int j = A.columns(e);
            if (j == i || A.values(e) >= 0) continue;
            hasNeighbour = true;
            const double earlier = j < A.rows && priorityOf(j) < priorityOf(i) ? loadShared(isCoarse(j)) : 0;
            isCovered = isCovered || earlier == 1;
            waits = waits || earlier == undecided;
          }
          if (waits && !isCovered) {
            ++sum;
          } else {
            isCoarse(i) = hasNeighbour && !isCovered ? 1 : 0;
          }
        },
        waiting);
  }
  return isCoarse;
}

Sparse directInterpolation(const Sparse& A, const Array<const double>& isCoarse) {
  Sparse P = A;
  P.values = allocate<double>("interpolation", A.entries());
  Kokkos::parallel_for(
      "KForm::directInterpolation", items(A.rows), KOKKOS_LAMBDA(int i) {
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

}  // namespace KForm::Details::Kernels
