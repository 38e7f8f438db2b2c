#pragma once

// The choice of pivots in a Cholesky factorisation. A definite matrix needs no pivoting. In a singular matrix
// of a high order, the unknowns that happen to come first may be nearly dependent, and solving for them would
// amplify rounding until CG stalls.

#include <cfloat>

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels {

/// The unknown in [begin, end) to eliminate next: the one with the largest remaining[k] / diagonal[k], where
/// `remaining` is the diagonal of the Schur complement.
KOKKOS_INLINE_FUNCTION int bestPivot(const double* remaining, const double* diagonal, int begin, int end) {
  // The first unknown keeps its place unless another's ratio is this many times larger.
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
