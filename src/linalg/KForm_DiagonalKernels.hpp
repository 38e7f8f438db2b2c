#pragma once

// What a matrix's rows say about its unknowns: which are constrained, and which lie in its kernel.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

Array<double> diagonalOf(const Sparse& A);

/// The first row that holds a value that is not finite, or A.rows.
int firstRowNotFinite(const Sparse& A);

/// The first index of a negative value, or the array's size.
int firstNegative(const Array<const double>& values);

/// A diagonal entry this many times the others of its row is a penalty. No mesh has such a row, and
/// assemblers' penalties are 1e20 and more.
inline constexpr double penaltyFactor = 1e10;

/// A smaller penalty does not fix its unknown, but from this factor on its row outweighs the others in a
/// residual.
inline constexpr double weakPenaltyFactor = 100;

/// Flags, 1 or 0, for the rows of a matrix of one lane that set their unknown by themselves.
struct DiagonalRows {
  Array<double> exactly;  ///< The row has nothing but zeros beside its diagonal.
  Array<double> nearly;   ///< That, or a penalty.
  Array<double> weakly;   ///< The row has a weak penalty, and no more. It may be empty if none has.
};
DiagonalRows diagonalRows(const Sparse& A, const Array<const double>& diagonal);

/// For each column of P and each lane, the sum over the rows of P^2 times the weight of the row.
/// The weights have one lane or as many as P.
Array<double> weightedSquares(const Sparse& P, int columns, const Array<const double>& weights,
                              int weightLanes);

/// y = |A| |x| for a matrix of one lane: the scale of the rounding in A x.
void absoluteProduct(const Sparse& A, const Array<const double>& x, const Array<double>& y);

/// 1 / sqrt(diagonal), and zero where that is.
void inverseRoots(const Array<const double>& diagonal, const Array<double>& result);

/// Zeroes the diagonal wherever it is at most `share` times its bound, unless it is too far below zero for
/// rounding, compared with its reference. Returns how many such negative entries there are.
int zeroSmall(const Array<double>& diagonal, const Array<const double>& reference, double share,
              const Array<const double>& bounds);

/// Zeroes, lane by lane, the rows and columns with a zero in `diagonal`, which covers the ghosts too. Those
/// with a negative one are negated, and cut off from the positive ones.
void switchOff(const Sparse& A, const Array<const double>& diagonal);

/// A copy of a matrix of one lane without the rows and columns whose flag is not zero.
/// The pattern stays. An empty array of flags selects nothing.
Sparse masked(const Sparse& A, const Array<const double>& rowFlags, const Array<const double>& columnFlags);

/// 1 for each row with more than so many entries, and 0 for the others.
Array<double> rowsLongerThan(const Sparse& A, int length);

/// A copy in which the flagged rows hold nothing but a zero on the diagonal.
Sparse withoutRows(const Sparse& A, const Array<const double>& flags);

}  // namespace KForm::Details::Kernels
