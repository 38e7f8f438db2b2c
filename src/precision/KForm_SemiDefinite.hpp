#pragma once

// Small semi-definite systems, which a single thread solves inside a kernel.

#include <Kokkos_Core.hpp>

#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {

/// Factorises a positive semi-definite G of order n in place as L D L^T. G(i, j) is an entry of the lower
/// triangle. Afterwards the diagonal holds D^-1, with zero for a pivot within rounding, and L D lies below
/// it.
template <int Most, class Triangle>
KOKKOS_FORCEINLINE_FUNCTION void factoriseSemiDefinite(const Triangle& G, int n) {
  double least[Most];
  for (int k = 0; k < n; ++k) least[k] = computedRounding * G(k, k);
  for (int k = 0; k < n; ++k) {
    G(k, k) = G(k, k) > least[k] ? 1 / G(k, k) : 0;
    for (int i = k + 1; i < n; ++i) {
      const double factor = G(i, k) * G(k, k);
      for (int j = k + 1; j <= i; ++j) G(i, j) -= factor * G(j, k);
    }
  }
}

/// Overwrites b with the solution, given G from factoriseSemiDefinite. Unknowns with a dropped pivot get
/// zero.
template <class Triangle>
KOKKOS_FORCEINLINE_FUNCTION void substitute(const Triangle& G, double* b, int n) {
  for (int k = 0; k < n; ++k) {
    for (int i = k + 1; i < n; ++i) b[i] -= G(i, k) * G(k, k) * b[k];
  }
  for (int k = n - 1; k >= 0; --k) {
    for (int i = k + 1; i < n; ++i) b[k] -= G(i, k) * b[i];
    b[k] *= G(k, k);
  }
}

/// Factorises G and overwrites b with a solution of G y = b.
template <int Most>
KOKKOS_INLINE_FUNCTION void solveSemiDefinite(double (&G)[Most][Most], double* b, int n) {
  const auto entry = [&](int i, int j) -> double& { return G[i][j]; };
  factoriseSemiDefinite<Most>(entry, n);
  substitute(entry, b, n);
}

}  // namespace KForm::Details::Kernels
