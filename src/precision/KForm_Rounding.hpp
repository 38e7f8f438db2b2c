#pragma once

// The model of rounding.
//
// A computed value v differs from the exact one by at most `accuracy * scale`. The *scale* is the size that v
// would have had if nothing had cancelled, such as sum |a_i| for v = sum a_i. So v counts as zero if
//
//   |v| <= accuracy * scale.
//
// A sum of n terms in double precision has an accuracy of n epsilon at worst, with epsilon = 2^-52, and of
// about sqrt(n) epsilon as a rule. Solving a linear system multiplies the accuracy by its condition number.
// That gives one accuracy for each origin of a value:
//
//   assemblyRounding     2^2 epsilon    a sum of a few terms, as an entry of an assembled matrix is
//   computedRounding     2^10 epsilon   a chain of up to a thousand operations, as in a small dense problem
//   importedRounding     2^19 epsilon   the same through a system of condition 2^9, by an unknown code
//   singleRounding       2^29 epsilon   a value that was held in single precision
//   storedRounding       ten times that, which also covers a file with six digits
//
// Every test for rounding in KForm takes one of these. KForm_CoarseSystem.hpp carries a bound from level to
// level, and raises it where a matrix shows more rounding than the model assumes.

#include <cfloat>

namespace KForm::Details {

/// The factor between a typical error and the largest among millions. It also turns an observed error into a
/// bound, and allows for a short sum of values that each have the full error.
inline constexpr double roundingMargin = 10;

inline constexpr double assemblyRounding = 0x1p2 * DBL_EPSILON;
inline constexpr double computedRounding = 0x1p10 * DBL_EPSILON;
inline constexpr double importedRounding = 0x1p19 * DBL_EPSILON;
inline constexpr double singleRounding = FLT_EPSILON;
inline constexpr double storedRounding = roundingMargin * singleRounding;

}  // namespace KForm::Details
