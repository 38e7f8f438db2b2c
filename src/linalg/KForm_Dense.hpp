#pragma once

// Small dense problems that a single thread solves inside a kernel.

namespace KForm::Details::Kernels {

/// Factorises a positive semi-definite G of order n in place as L D L^T. G(i, j) is an entry of the lower
/// triangle. Afterwards the diagonal holds D^-1, with zero for a pivot within rounding, and L D lies below
/// it.
template <int Most, class Triangle>
KOKKOS_FORCEINLINE_FUNCTION void factoriseSemiDefinite(const Triangle& G, int n) {
  constexpr double pivotRounding = 1e-13;  // Relative to the diagonal entry.
  double least[Most];
  for (int k = 0; k < n; ++k) least[k] = pivotRounding * G(k, k);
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

/// The determinant of order n, by elimination in place.
template <int Most>
KOKKOS_INLINE_FUNCTION double determinant(double (&A)[Most][Most], int n) {
  double product = 1;
  for (int k = 0; k < n; ++k) {
    int pivot = k;
    for (int i = k + 1; i < n; ++i) pivot = fabs(A[i][k]) > fabs(A[pivot][k]) ? i : pivot;
    if (A[pivot][k] == 0) return 0;
    for (int j = k; j < n && pivot != k; ++j) {
      const double upper = A[k][j];
      A[k][j] = A[pivot][j];
      A[pivot][j] = -upper;
    }
    product *= A[k][k];
    for (int i = k + 1; i < n; ++i) {
      const double factor = A[i][k] / A[k][k];
      for (int j = k + 1; j < n; ++j) A[i][j] -= factor * A[k][j];
    }
  }
  return product;
}

/// Sorts by insertion, which is quick for a short list or one that is nearly in order.
template <class T, class Key>
KOKKOS_INLINE_FUNCTION void sortBy(T* values, int n, const Key& key) {
  for (int next = 1; next < n; ++next) {
    const T value = values[next];
    int place = next;
    for (; place > 0 && key(value) < key(values[place - 1]); --place) values[place] = values[place - 1];
    values[place] = value;
  }
}

}  // namespace KForm::Details::Kernels
