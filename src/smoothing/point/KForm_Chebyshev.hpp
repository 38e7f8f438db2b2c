#pragma once

// Chebyshev's iteration with Jacobi's preconditioner D = diag(A) (Saad, Iterative Methods for Sparse Linear
// Systems, section 12.3):
//
//   x[k+1] = x[k] + momentum[k] (x[k] - x[k-1]) + damping[k] D^-1 (b - A x[k]).
//
// It works on a level's lanes directly, whereas Ifpack2's Chebyshev needs a scalar copy.

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// The polynomial damps the eigenvalues of D^-1 A in [lambdaMax / chebyshevRatio, lambdaMax]. With this ratio
/// and degree, a solve takes about as many iterations as with a symmetric sweep of Gauss-Seidel.
inline constexpr double chebyshevRatio = 20;
inline constexpr int chebyshevDegree = 3;

/// Estimates lambdaMax closely enough that the polynomial amplifies no error. Amplification would make the
/// cycle indefinite. For a complex system, it bounds the real parts of the eigenvalues.
double eigenvalueForChebyshev(const System& system);

/// Applies the polynomial `sweeps` times in each pass.
SmootherPtr chebyshevSmoother(SystemPtr system, int sweeps);

}  // namespace KForm::Details
