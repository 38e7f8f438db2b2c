#pragma once

// Gauss-Seidel on a matrix stored as L + D + U + O: the two triangles and the diagonal within each block of
// rows, and the outer entries that reach other blocks or other ranks.
//
// A sweep reads only the triangle behind it. What the other triangle contributes comes in a vector,
// `partial`, and the sweep leaves its own share there. The sweep that follows in the opposite direction,
// or the residual, therefore costs half a pass over the matrix.

#include "kernels/KForm_Apply.hpp"

namespace KForm::Details {

struct SplitMatrix {
  Kernels::Blocks blocks;
  CycleMatrix lower;
  CycleMatrix upper;
  CycleMatrix outer;     ///< Only the rows that have outer entries,
  Array<int> outerRows;  ///< and which rows those are.
  Array<double> unit;    ///< For each lane, the power of two that the stored entries are multiples of.
  Array<double> diagonal;
  Array<double> inverse;  ///< Of the diagonal, raised where the outer entries would make a sweep diverge.
};

enum class Direction { Forward, Backward };

constexpr Direction opposite(Direction direction) {
  return direction == Direction::Forward ? Direction::Backward : Direction::Forward;
}

namespace Kernels {

/// Unknowns with a zero in `diagonal` are left at zero by the sweeps.
SplitMatrix split(const Sparse& A, const Array<double>& diagonal, Blocks blocks);

/// Sweeps from x = 0, without reading x. Leaves partial = b - (the triangle behind) x.
void sweepFromZero(const SplitMatrix& A, Direction direction, const Array<const double>& b,
                   const Array<double>& x, const Array<double>& partial);

/// Sweeps, given partial = b - (the triangle ahead + O) x. Leaves partial = b - (the triangle behind) x.
void sweep(const SplitMatrix& A, Direction direction, const Array<const double>& b, const Array<double>& x,
           const Array<double>& partial);

/// to = from - (the triangle ahead of a sweep in that direction) x, and minus D x if asked.
void subtractAhead(const SplitMatrix& A, Direction direction, bool withDiagonal,
                   const Array<const double>& from, const Array<const double>& x, const Array<double>& to);

/// y -= O x, where the columns beyond x are the ghosts.
void subtractOuter(const SplitMatrix& A, const Array<const double>& x, const Array<const double>& ghosts,
                   const Array<double>& y);

}  // namespace Kernels
}  // namespace KForm::Details
