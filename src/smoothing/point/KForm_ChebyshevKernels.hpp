#pragma once

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// The weights in next = x + momentum (x - previous) + damping D^-1 (b - A x).
struct ChebyshevStep {
  double momentum;
  double damping;
};

/// One step, in one pass over A. x covers the ghosts. An empty x or `previous` stands for zero, and `next`
/// may be the array of `previous`.
void takeStep(const Context& context, ChebyshevStep step, const Sparse& A,
              const Array<const double>& inverseDiagonal, const Array<const double>& b,
              const Array<const double>& previous, const Array<const double>& x, const Array<double>& next);

}  // namespace KForm::Details::Kernels
