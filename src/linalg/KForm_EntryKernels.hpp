#pragma once

// Arithmetic on the entries of matrices of one lane, and on plain arrays.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// The same pattern with 1, -1 or 0 for each value.
Sparse signs(const Sparse& A);
Array<double> signs(const Array<const double>& values);

/// 1 for each element that equals the value, and 0 for the others.
Array<double> flagsOfValue(const Array<const double>& values, double value);

Array<double> rowSums(const Sparse& A);

/// factor diag(weights) A + shift I. Stored zeros stay.
Sparse scaledAndShifted(const Sparse& A, const Array<const double>& weights, double factor, double shift);

/// A without the entries between a row whose flag is zero and one whose flag is not. The flags cover the
/// ghosts.
Sparse separated(const Sparse& A, const Array<const double>& flags);

/// 1 / values, and zero where they are not positive.
Array<double> reciprocals(const Array<const double>& values);

/// y = diag(weights) x + beta y, for values on the pattern.
void updateRows(const Sparse& pattern, const Array<const double>& weights, const Array<const double>& x,
                double beta, const Array<double>& y);

/// sum_i weights[i] sum_j x_ij^2, where x has the given values on the pattern.
double weightedSumOfSquares(const Sparse& pattern, const Array<const double>& weights,
                            const Array<const double>& values);

/// How many values lie below `factor` times their reference.
int countBelow(const Array<const double>& values, const Array<const double>& reference, double factor);

/// A without the entries with |a_ij| <= share * scales[i].
Sparse withoutCancelled(const Sparse& A, const Array<const double>& scales, double share);

/// values[i] = replacements[i] wherever keys[i] is above the bound.
void replaceWhereAbove(const Array<const double>& keys, double bound, const Array<const double>& replacements,
                       const Array<double>& values);

/// The indices of the values that are at most `most`.
Array<int> indicesUpTo(const Array<const double>& values, double most);

}  // namespace KForm::Details::Kernels
