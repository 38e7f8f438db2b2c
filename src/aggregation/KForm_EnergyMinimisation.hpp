#pragma once

#include <functional>

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// Lowers the energy trace(P^T A P) in place, within P's pattern.
/// Takes up to `iterations` steps of Jacobi-preconditioned CG, whose gradient is A P
/// restricted to the pattern and then projected.
///
/// `project` takes the values of an update to P and removes, row by row, the part that would break the
/// constraints. P must come from alignedWithGhostRows with A's halo.
void minimiseEnergy(const System& A, const Matrix& P,
                    const std::function<void(const Array<double>&)>& project, int iterations);

}  // namespace KForm::Details
