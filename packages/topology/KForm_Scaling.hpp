#pragma once

// Scaling by powers of two, which is exact. Forms and metrics are brought near 1 with it, so that no square
// in the solves underflows or overflows.

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "linalg/KForm_Conversions.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {

/// An even exponent e for which 2^-e size is near 1. Zero unless the size is positive and finite.
inline int evenExponentOf(double size) {
  return size > 0 && std::isfinite(size) ? 2 * static_cast<int>(std::floor(std::logb(size) / 2)) : 0;
}

/// Multiplies by 2^exponent, also if that number itself is out of range.
inline void scaleByPowerOfTwo(const Array<double>& values, int exponent) {
  while (exponent != 0) {
    const int step = std::clamp(exponent, DBL_MIN_EXP, -DBL_MIN_EXP);
    Vectors::scale(values, std::ldexp(1.0, step));
    exponent -= step;
  }
}

/// Brings the largest entry of column j near 1, and returns the exponent that undoes it. Call it on all
/// ranks.
inline int scaleToUnitSize(MultiVector& forms, std::size_t j) {
  const auto values = writeColumn(forms, j);
  const int exponent =
      evenExponentOf(maxOverRanks(*forms.getMap()->getComm(), Kernels::largestMagnitude(values)));
  scaleByPowerOfTwo(values, -exponent);
  return exponent;
}

}  // namespace KForm::Details
