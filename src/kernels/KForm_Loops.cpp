#include "kernels/KForm_Loops.hpp"

#include <cstdlib>
#include <string_view>

namespace KForm::Details::Kernels {

bool choosesWideVectors() {
#ifdef KFORM_CHOOSES_VECTORS
  static const bool isChosen = [] {
    const char* wish = std::getenv("KFORM_VECTORS");
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           (wish == nullptr || std::string_view(wish) != "portable");
  }();
  return isChosen;
#else
  return false;
#endif
}

}  // namespace KForm::Details::Kernels
