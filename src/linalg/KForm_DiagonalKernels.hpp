#pragma once

// Kernels on a matrix's diagonal. They find the unknowns that are constrained or lie in the null space, and
// remove their rows and columns.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

Array<double> diagonalOf(const Sparse& A);

/// The first row that holds a value that is not finite, or A.rows.
int firstRowNotFinite(const Sparse& A);

/// The first index of a negative value, or the array's size.
int firstNegative(const Array<const double>& values);

/// For a matrix of one lane: 1 for each row i with |weights[i]| >= factor |a_ij| for all j != i, and 0 for
/// the others. Empty weights count as zeros, and so flag the rows that hold nothing but their diagonal entry.
/// If there are `candidates`, only the rows that they flag are read.
Array<double> outweighedRows(const Sparse& A, const Array<const double>& weights = {}, double factor = 1,
                             const Array<const double>& candidates = {});

/// result[j] = sum_i weights[i] P_ij^2, lane by lane. The weights have one lane or as many as P.
Array<double> weightedSquares(const Sparse& P, int columns, const Array<const double>& weights,
                              int weightLanes);

/// y = |A| |x| for a matrix of one lane: the scale of the rounding in A x.
void absoluteProduct(const Sparse& A, const Array<const double>& x, const Array<double>& y);

/// 1 / sqrt(diagonal), and zero where the diagonal is not positive.
void inverseRoots(const Array<const double>& diagonal, const Array<double>& result);

/// Zeroes, lane by lane, the rows and columns with a zero in `diagonal`, which covers the ghosts too. a_ij is
/// negated if diagonal[i] and diagonal[j] are both negative, and zeroed if their signs differ.
void switchOff(const Sparse& A, const Array<const double>& diagonal);

/// A copy of a matrix of one lane without the rows and columns whose flag is not zero.
/// The pattern stays. An empty array of flags selects nothing.
Sparse masked(const Sparse& A, const Array<const double>& rowFlags, const Array<const double>& columnFlags);

/// 1 for each row with more than `length` entries, and 0 for the others.
Array<double> rowsLongerThan(const Sparse& A, int length);

/// A copy in which the flagged rows hold nothing but a zero on the diagonal.
Sparse withoutRows(const Sparse& A, const Array<const double>& flags);

}  // namespace KForm::Details::Kernels
