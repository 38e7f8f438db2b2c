#include "input/high_order/KForm_OrderKernels.hpp"

namespace KForm::Details::Kernels {

int firstNotAnOrder(const Array<const double>& values, int most) {
  const int size = static_cast<int>(values.size());
  int first = 0;
  Kokkos::parallel_reduce(
      "KForm::firstNotAnOrder", items(size),
      KOKKOS_LAMBDA(int i, int& result) {
        const bool isOrder = values(i) >= 0 && values(i) <= most && values(i) == floor(values(i));
        if (!isOrder && i < result) result = i;
      },
      Kokkos::Min<int>(first));
  return std::min(first, size);
}

}  // namespace KForm::Details::Kernels
