#include "modes/KForm_PencilKernels.hpp"

#include "linalg/KForm_DiagonalKernels.hpp"

namespace KForm::Details::Kernels {

Array<double> essentialRows(const Sparse& K, const Sparse& M, const Array<const double>& isOutweighed,
                            double leastPenalty, bool mayHaveGradients) {
  const auto stiffness = diagonalOf(K);
  const auto mass = diagonalOf(M);
  const auto isClearedInK = outweighedRows(K);
  const auto isClearedInM = outweighedRows(M);
  auto flags = allocate<double>("essential rows", K.rows);
  Kokkos::parallel_for(
      "KForm::essentialRows", items(K.rows), KOKKOS_LAMBDA(int i) {
        const bool isCleared =
            isClearedInK(i) != 0 && (stiffness(i) != 0 || isClearedInM(i) != 0 || !mayHaveGradients);
        const bool isPenalised = isOutweighed(i) != 0 && (stiffness(i) > leastPenalty || mass(i) == 0);
        flags(i) = isCleared || isPenalised ? 1 : 0;
      });
  return flags;
}

Array<double> logarithmsAbove(const Array<const double>& values, double least) {
  auto result = allocate<double>("logarithms", values.size());
  Kokkos::parallel_for(
      "KForm::logarithmsAbove", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i) { result(i) = values(i) > least ? log(values(i)) : 0; });
  return result;
}

Array<double> flagsAboveShare(const Array<const double>& values, double share,
                              const Array<const double>& references) {
  auto flags = allocate<double>("flags", values.size());
  Kokkos::parallel_for(
      "KForm::flagsAboveShare", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i) { flags(i) = values(i) > share * references(i) ? 1 : 0; });
  return flags;
}

}  // namespace KForm::Details::Kernels
