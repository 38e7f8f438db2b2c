#pragma once

// The choice of pivots in a Cholesky factorisation. A definite matrix needs none. In a singular one of a high
// order, the unknowns that happen to come first may be all but dependent, and solving for them would amplify
// rounding until CG stalls.

#include <cfloat>

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels {

/// Which of the unknowns from `begin` to `end` to eliminate next, given what remains of their diagonal
/// entries.
KOKKOS_INLINE_FUNCTION int bestPivot(const double* remaining, const double* diagonal, int begin, int end) {
  // The first keeps its place unless another retains so many times as large a share.
  constexpr double worthwhileGain = 4;
  const auto share = [&](int k) { return diagonal[k] > 0 ? remaining[k] / diagonal[k] : 0; };
  int best = begin;
  double most = worthwhileGain * larger(share(begin), DBL_EPSILON);
  for (int k = begin + 1; k < end; ++k) {
    if (!(share(k) > most)) continue;
    best = k;
    most = share(k);
  }
  return best;
}

}  // namespace KForm::Details::Kernels
