#include "preconditioners/KForm_PhaseKernels.hpp"

#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {

Array<double> inversePhases(const Array<const double>& real, const Array<const double>& imaginary) {
  auto pairs = allocate<double>("phases", 2 * real.size());
  Kokkos::parallel_for(
      "KForm::inversePhases", items(static_cast<int>(real.size())), KOKKOS_LAMBDA(int i) {
        const double size = hypot(real(i), imaginary(i));
        (size > 0 ? Pair{{real(i) / size, -imaginary(i) / size}} : Pair()).store(pairs.data(), i);
      });
  return pairs;
}

void rotate(const Array<const double>& pairs, const Array<double>& real, const Array<double>& imaginary) {
  const bool isComplex = imaginary.size() > 0;
  Kokkos::parallel_for(
      "KForm::rotate", items(static_cast<int>(real.size())), KOKKOS_LAMBDA(int i) {
        const Pair factor = Pair::load(pairs.data(), i);
        const Pair product = real(i) * factor + (isComplex ? imaginary(i) : 0) * timesI(factor);
        real(i) = product.lane[0];
        if (isComplex) imaginary(i) = product.lane[1];
      });
}

}  // namespace KForm::Details::Kernels
