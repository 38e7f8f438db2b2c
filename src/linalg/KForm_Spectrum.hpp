#pragma once

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// Estimates the largest eigenvalue of diag(A)^-1 A by a few Lanczos steps. The result is usually a few per
/// cent too small. It is at least 1, even for a zero matrix.
double largestEigenvalue(const System& A);

/// The same estimate with enough steps that, whatever the spectrum, the true value exceeds `factor` times the
/// result for at most one random start in 10,000. A few steps can miss the isolated eigenvalue that a single
/// bad cell puts well above all others.
double largestEigenvalueWithin(const System& A, double factor);

}  // namespace KForm::Details
