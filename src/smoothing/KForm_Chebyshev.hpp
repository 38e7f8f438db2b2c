#pragma once

// Chebyshev's iteration with Jacobi's preconditioner (Saad, Iterative Methods for Sparse Linear Systems,
// section 12.3). It reads a level's lanes as they are, where Ifpack2's needs a scalar copy.

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// The polynomial damps the eigenvalues of D^-1 A from the largest down to the largest over this ratio. With
/// this degree, that takes about as many iterations as a symmetric sweep of Gauss-Seidel.
inline constexpr double chebyshevRatio = 20;
inline constexpr int chebyshevDegree = 3;

/// The largest eigenvalue of D^-1 A, so closely that the polynomial amplifies no error. One that did would
/// make the cycle indefinite.
double eigenvalueForChebyshev(const System& system);

/// Applies the polynomial so many times in each pass.
SmootherPtr chebyshevSmoother(SystemPtr system, int sweeps);

}  // namespace KForm::Details
