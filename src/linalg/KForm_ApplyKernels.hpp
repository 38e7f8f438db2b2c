#pragma once

// Products of matrices with vectors. KForm_Vectors.hpp chooses between them and those of KokkosKernels.

#include "linalg/KForm_Lanes.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// So many right sides at most share a pass over a matrix of one lane, as the lanes of one vector.
inline constexpr int sideBySide = 4;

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

  std::size_t bytes() const {
    return (offsets.size() + columns.size()) * sizeof(int) + doubles.size() * sizeof(double) +
           singles.size() * sizeof(float);
  }

  template <int N>
  KOKKOS_FORCEINLINE_FUNCTION auto* values() const {
    if constexpr (isScalar(N)) {
      return doubles.data();
    } else {
      return singles.data();
    }
  }
};

namespace Kernels {

/// Conversions in both directions. The result shares the matrix's pattern and, for one lane, its values.
CycleMatrix forCycle(const Sparse& matrix);
Sparse forSetUp(const CycleMatrix& matrix);

/// y = alpha A x + beta b, where b may be y. With beta zero, b is not read.
void apply(const Context& context, const Sparse& A, const Array<const double>& x, double alpha,
           const Array<const double>& b, double beta, const Array<double>& y);

/// y = alpha A x + beta y for a complex matrix of one lane, and 2 or sideBySide vectors as lanes.
void applySideBySide(const Context& context, const Sparse& A, int vectors, const Array<const double>& x,
                     double alpha, double beta, const Array<double>& y);

/// y += alpha A^T x, for a matrix of one lane, real or complex.
void addTransposed(const Sparse& A, const Array<const double>& x, const Array<double>& y, double alpha);

/// fine = alpha P coarse + beta fine, for a P of several lanes. If fineLanes is 1, the lanes of P coarse are
/// summed.
void prolong(const Context& context, const CycleMatrix& P, int fineLanes, const Array<const double>& coarse,
             const Array<double>& fine, double alpha, double beta);

/// coarse = alpha P^T fine, the adjoint of prolong.
void restrictTo(const CycleMatrix& P, int fineLanes, const Array<const double>& fine,
                const Array<double>& coarse, double alpha);

/// The same two for complex vectors, and a real P of one lane or of four.
void prolongComplex(const Context& context, const CycleMatrix& P, int fineLanes,
                    const Array<const double>& coarse, const Array<double>& fine, double alpha, double beta);
void restrictComplex(const CycleMatrix& P, int fineLanes, const Array<const double>& fine,
                     const Array<double>& coarse, double alpha);

/// restrictTo from the stored transpose R = P^T, which needs no atomics on threads.
void restrictByRows(const Context& context, const CycleMatrix& R, int fineLanes,
                    const Array<const double>& fine, const Array<double>& coarse, double alpha);
void restrictComplexByRows(const Context& context, const CycleMatrix& R, int fineLanes,
                           const Array<const double>& fine, const Array<double>& coarse, double alpha);

}  // namespace Kernels
}  // namespace KForm::Details
