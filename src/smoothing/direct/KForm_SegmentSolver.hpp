#pragma once

// Solves with Z = K + i s L, where K and L are semi-definite and s is 1 or -1, by a solver S of the real K +
// L. The eigenvalues of S Z lie on the segment from 1 to i s, at a distance of 0.7 from zero. So a few steps
//
//   x += S (b - Z x) / t,   with points t on that segment,
//
// leave little error. Z has the null space of K + L, and S has dealt with that.

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

struct LossyMatrix {
  const System& sum;     ///< K + L.
  const Matrix& losses;  ///< L.
  double sign;           ///< s.
};

/// Z, from K + L and L.
Matrix lossySum(const Matrix& sum, const Matrix& losses, double sign);

/// The points are the extrema of Chebyshev's polynomial. They include the segment's ends, where the
/// potentials and the fields outside the conductors lie. 2, 3 and 5 steps leave at most 0.5, 0.19 and 0.04 of
/// the error. The solver takes one vector.
SmootherPtr segmentSolver(const SystemPtr& Z, double sign, SmootherPtr ofSum, int steps);

}  // namespace KForm::Details
