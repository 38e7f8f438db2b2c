#pragma once

#include <functional>

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// Lowers the energy of P's columns within its pattern, by conjugate gradients. `project` removes from a
/// change what would break the constraints, row by row. P must be alignedWithGhostRows of A.
void minimiseEnergy(const System& A, const Matrix& P,
                    const std::function<void(const Array<double>&)>& project, int iterations);

}  // namespace KForm::Details
