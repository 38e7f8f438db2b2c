#pragma once

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// The loop of evolutionGraph, which gives the formula. `step` is S = I - diag(weights) A, and `evolved`
/// holds the entries of S^2 on S's pattern. `weights` includes the ghosts. Returns S's pattern with ones on
/// the diagonal and at the strong connections, and zeros elsewhere.
Sparse evolutionStrengths(const Sparse& step, const Array<const double>& weights,
                          const Array<const double>& evolved, double spread);

}  // namespace KForm::Details::Kernels
