#pragma once

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// The largest eigenvalue of diag(A)^-1 A by a few Lanczos steps: mostly a few per cent too small.
/// It is at least 1, also for a matrix that is zero.
double largestEigenvalue(const System& A);

/// The same with so many steps that, whatever the spectrum, the true value exceeds `factor` times the result
/// for at most one random start in 10,000. A single bad cell can put one eigenvalue well above all others.
double largestEigenvalueWithin(const System& A, double factor);

}  // namespace KForm::Details
