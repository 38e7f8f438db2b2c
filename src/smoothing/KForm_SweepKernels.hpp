#pragma once

// Gauss-Seidel on a symmetric matrix U^T + D + U + O. U has the entries that reach a later row of the same
// block, and the outer entries O reach other blocks or other ranks.
//
// Only U is stored. What U^T contributes to later rows gathers in a vector, `partial`, so the backward sweep
// after a forward one reads each entry once, and forms the residual on its way.

#include "linalg/KForm_ApplyKernels.hpp"

namespace KForm::Details {

/// For a matrix of one lane, the vectors below may instead hold two or this many right sides, as lanes.
inline constexpr int sideBySide = 4;

struct SplitMatrix {
  Kernels::Blocks blocks;
  Array<int> order;   ///< The rows as a forward sweep takes them.
  CycleMatrix upper;  ///< In that order. Rows of one lane are padded to pairs, which halves the turns of the
                      ///< inner loops.
  CycleMatrix outer;  ///< Only the rows that have outer entries,
  Array<int> outerRows;   ///< and which rows those are.
  Array<double> unit;     ///< For each lane, the power of two that the stored entries are multiples of.
  Array<double> inverse;  ///< Of D. Where O would make a sweep diverge, D is raised, and O makes up for it.
};

namespace Kernels {

/// Unknowns with a zero in `diagonal` are switched off: the sweeps make them zero, as is their residual.
/// An `order` keeps each row in its block. Without one, the rows stay as they are.
SplitMatrix split(const Sparse& A, const Array<const double>& diagonal, Blocks blocks,
                  const Array<int>& order = {});

/// Sweeps, given partial = b - O x, and subtracts U^T times the new x from it. From zero, x is only written.
void sweepForward(const SplitMatrix& A, bool fromZero, const Array<double>& x, const Array<double>& partial);

/// Sweeps, given partial = b - (U^T + O) x. The new residual is minus (U^T + O) times the change of x. If
/// asked, this leaves the term of U^T in `partial`.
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
