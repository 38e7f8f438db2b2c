#pragma once

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// The largest eigenvalue of diag(A)^-1 A by a few Lanczos steps: at most a few per cent too small.
/// It is at least 1, also for a matrix that is zero.
double largestEigenvalue(const System& A);

}  // namespace KForm::Details
