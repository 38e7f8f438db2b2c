#pragma once

// Gauss-Seidel on a real or complex symmetric matrix A = U^T + D + U + O, where each thread sweeps one block
// of rows. U has the entries that couple a row to a later row of the same block. The *outer* entries O couple
// it to other blocks or ranks, and see the x from before the sweep:
//
//   forward:   (D + U^T) xNew = b - (U + O) x
//   backward:  (D + U)   xNew = b - (U^T + O) x
//
// U^T is not stored. The forward sweep accumulates its terms in a vector, `partial`. So a backward sweep
// after a forward one reads each entry once, and forms the residual as a by-product.
//
// For a matrix of one lane, real or complex, the vectors may hold 1, 2 or sideBySide right sides, as lanes.

#include "linalg/KForm_ApplyKernels.hpp"

namespace KForm::Details {

struct SplitMatrix {
  Kernels::Blocks blocks;
  Array<int> order;       ///< The rows as a forward sweep takes them.
  CycleMatrix upper;      ///< U, in that order. Rows of one lane are padded to an even length, so that the
                          ///< inner loops can take two entries at a time.
  CycleMatrix outer;      ///< The rows of O that have entries.
  Array<int> outerRows;   ///< For each row of `outer`, its row in A.
  Array<double> unit;     ///< For each lane, the power of two by which the stored entries are divided.
  Array<double> inverse;  ///< D^-1. Where a sweep would diverge, D is raised and O's diagonal lowered.
};

namespace Kernels {

/// Splits A. Unknowns with a zero in `diagonal` are switched off: the sweeps set them and their residuals to
/// zero. An `order` must keep each row in its block. Without one, the rows are swept in their natural order.
SplitMatrix split(const Sparse& A, const Array<const double>& diagonal, Blocks blocks,
                  const Array<int>& order = {});

/// A forward sweep. `partial` is b - O x on entry, and b - O x - U^T xNew on return. With `fromZero`, x is
/// only written.
void sweepForward(const SplitMatrix& A, bool fromZero, const Array<double>& x, const Array<double>& partial);

/// A backward sweep. `partial` is b - (U^T + O) x on entry. The new residual is -(U^T + O) (xNew - x). With
/// `leavesResidual`, `partial` returns its first term, -U^T (xNew - x).
void sweepBackward(const SplitMatrix& A, bool leavesResidual, const Array<double>& x,
                   const Array<double>& partial);

/// y -= U^T x.
void subtractLower(const SplitMatrix& A, const Array<const double>& x, const Array<double>& y);

/// y -= (U^T + D + U) x.
void subtractInner(const SplitMatrix& A, const Array<const double>& x, const Array<double>& y);

/// y -= O x - sums, and then sums = O x, with a record for each outer row. The columns beyond x are the
/// ghosts.
void subtractOuter(const SplitMatrix& A, const Array<const double>& x, const Array<const double>& ghosts,
                   const Array<double>& sums, const Array<double>& y);

}  // namespace Kernels
}  // namespace KForm::Details
