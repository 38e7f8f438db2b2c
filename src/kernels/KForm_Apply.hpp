#pragma once

// Products of sparse matrices with vectors.

#include "kernels/KForm_Sparse.hpp"

namespace KForm::Details {

/// A matrix as the cycle reads it: several lanes in single precision, one lane in double. Vectors and
/// arithmetic stay in double, so that the cycle is a linear map.
struct CycleMatrix {
  int rows = 0;
  int lanes = 1;
  Array<int> offsets;
  Array<int> columns;
  Array<double> doubles;
  Array<float> singles;

  /// As CompressedRows::fromCounts.
  static CycleMatrix fromCounts(const Array<int>& counts, int lanes);

  template <int N>
  KOKKOS_FORCEINLINE_FUNCTION auto* values() const {
    if constexpr (N == 1) {
      return doubles.data();
    } else {
      return singles.data();
    }
  }
};

namespace Kernels {

/// Shares the matrix's pattern.
CycleMatrix forCycle(const Sparse& matrix);

/// y = alpha A x + beta y. With beta zero, y is only written.
void apply(const Sparse& A, const Array<const double>& x, const Array<double>& y, double alpha, double beta);

/// fine = alpha P coarse + beta fine. A fine space of one lane gets the sum over the lanes of P.
void prolong(const CycleMatrix& P, int fineLanes, const Array<const double>& coarse,
             const Array<double>& fine, double alpha, double beta);

/// coarse = alpha P^T fine, the adjoint of prolong.
void restrictTo(const CycleMatrix& P, int fineLanes, const Array<const double>& fine,
                const Array<double>& coarse, double alpha);

/// The sum over the entries [begin, end) of value times x.
template <int N, class Value>
KOKKOS_FORCEINLINE_FUNCTION Pack<N> rowTimes(const int* columns, const Value* values, int begin, int end,
                                             const double* x) {
  Pack<N> sum;
  for (int e = begin; e < end; ++e) sum += Pack<N>::load(values, e) * Pack<N>::load(x, columns[e]);
  return sum;
}

}  // namespace Kernels
}  // namespace KForm::Details
