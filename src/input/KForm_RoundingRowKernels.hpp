#pragma once

// Rows that are small beside their neighbours. A row's *neighbours* are the free rows in its stored pattern.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

struct SizeRange {
  double least = 0;
  double greatest = 0;
};

struct SmallRows {
  /// 1 where the row and its column are no larger than the rounding of a neighbour's diagonal entry. A fixed
  /// row is never small, unless it is empty.
  Array<double> flags;
  /// The largest magnitude in a small row or its column if the row is unsound, and 0 for the other rows. Its
  /// diagonal entry then opposes that neighbour's, or is lost beside the row's other entries while those
  /// differ from its column's or the row is faint.
  Array<double> rounding;
};

namespace Kernels {

/// The range of the magnitudes of the values that are not flagged.
SizeRange rangeOfFreeRows(const Array<const double>& values, const Array<const double>& isFixed);

/// Sets `flags` to 1 for each *faint* row i: its weight is positive, but weights(i) sqrt(sizes(i)) is only
/// the rounding of a neighbour's. The other arrays cover the ghosts.
void flagFaintRows(const Sparse& A, const Array<const double>& sizes, const Array<const double>& weights,
                   const Array<const double>& isFixed, const Array<double>& flags);

/// Only the magnitudes of A and its transpose count. `real` and `imaginary` are the diagonal. They and
/// `isFixed` cover A's ghosts.
SmallRows smallRows(const Sparse& A, const Sparse& transposed, const Array<const double>& real,
                    const Array<const double>& imaginary, const Array<const double>& isFixed,
                    const Array<const double>& isFaint);

/// 1 for each small row that is unsound, or whose size is at most `level` while it has no strong coupling to
/// a row that is not small. A coupling in which the diagonal entry is lost counts only if the row's weight is
/// positive. `sizes` and `isSmall` cover the ghosts.
Array<double> roundingRows(const Sparse& A, const Array<const double>& sizes,
                           const Array<const double>& isSmall, const Array<const double>& rounding,
                           const Array<const double>& weights, double level);

/// For each row, the larger of |diagonal| and `share` times that of a neighbour. Both arrays cover the
/// ghosts.
Array<double> raisedDiagonal(const Sparse& A, const Array<const double>& diagonal,
                             const Array<const double>& isFixed, double share);

/// Each flag `times` times in a row.
Array<double> repeatedFlags(const Array<const double>& flags, int times);

}  // namespace Kernels
}  // namespace KForm::Details
