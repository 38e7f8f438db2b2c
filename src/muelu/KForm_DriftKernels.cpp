#include "muelu/KForm_DriftKernels.hpp"

#include <climits>
#include <cstring>

namespace KForm::Details::Kernels {

Array<short> log2Diagonal(const Array<const double>& values, const Array<const double>& flags) {
  auto result = allocate<short>("log2Diagonal", values.size());
  const bool hasFlags = flags.size() > 0;
  Kokkos::parallel_for(
      "KForm::log2Diagonal", items(static_cast<int>(values.size())), KOKKOS_LAMBDA(int i) {
        std::uint64_t bits = 0;
        memcpy(&bits, &values(i), sizeof(bits));
        // The exponent, and four bits of the fraction.
        result(i) = static_cast<short>(hasFlags && flags(i) != 0 ? 0 : bits >> 48 & 0x7FFF);
      });
  return result;
}

std::pair<int, int> logRatioRange(const Array<const short>& before, const Array<const short>& after,
                                  int lanes, int lane) {
  int least = 0;
  int most = 0;
  Kokkos::parallel_reduce(
      "KForm::logRatioRange", items(static_cast<int>(after.size()) / lanes),
      KOKKOS_LAMBDA(int i, int& low, int& high) {
        const int from = before(i * lanes + lane);
        const int to = after(i * lanes + lane);
        if (from == 0 && to == 0) return;
        const bool isSwitched = from == 0 || to == 0;
        low = -larger(-low, isSwitched ? SHRT_MAX : from - to);
        high = larger(high, isSwitched ? SHRT_MAX : to - from);
      },
      Kokkos::Min<int>(least), Kokkos::Max<int>(most));
  return {least, most};
}

}  // namespace KForm::Details::Kernels
