#pragma once

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// `evolved` has the square of a Jacobi step on the step's pattern, and the step's weights cover the ghosts.
/// Returns that pattern with a one on the diagonal and for each strong connection, and zeros elsewhere.
Sparse evolutionStrengths(const Sparse& step, const Array<const double>& weights,
                          const Array<const double>& evolved, double spread);

}  // namespace KForm::Details::Kernels
