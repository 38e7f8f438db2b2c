#pragma once

// Small dense problems that a single thread solves inside a kernel.

#include <Kokkos_Core.hpp>

namespace KForm::Details::Kernels {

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
