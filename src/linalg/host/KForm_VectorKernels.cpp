#include "linalg/host/KForm_VectorKernels.hpp"

namespace KForm::Details::Kernels::Host {

double dot(const Array<const double>& x, const Array<const double>& y) {
  // Each group of terms has its own partial sum. With one running sum, each addition would wait for the
  // previous one.
  constexpr int group = 8;
  const int size = static_cast<int>(x.size());
  double result = 0;
  Kokkos::parallel_reduce(
      "KForm::dot", items((size + group - 1) / group),
      KOKKOS_LAMBDA(int g, double& sum) {
        const int first = g * group;
        double part = 0;
        if (first + group <= size) {
          for (int i = 0; i < group; ++i) part += x(first + i) * y(first + i);
        } else {
          for (int i = first; i < size; ++i) part += x(i) * y(i);
        }
        sum += part;
      },
      result);
  return result;
}

Array<double> products(const Array<const double>& x, const Array<const double>& y) {
  auto result = allocate<double>("products", x.size());
  Kokkos::parallel_for(
      "KForm::products", items(static_cast<int>(x.size())),
      KOKKOS_LAMBDA(int i) { result(i) = x(i) * y(i); });
  return result;
}

Array<double> magnitudes(const Array<const double>& values) {
  auto result = allocate<double>("magnitudes", values.size());
  Kokkos::parallel_for(
      "KForm::magnitudes", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int e) { result(e) = fabs(values(e)); });
  return result;
}

}  // namespace KForm::Details::Kernels::Host
