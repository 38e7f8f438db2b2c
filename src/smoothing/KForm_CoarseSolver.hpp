#pragma once

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// The solver of the coarsest level: a pseudo-inverse on one rank, which takes singular systems.

/// A level with more than `denseRows` rows is only relaxed.
SmootherPtr coarseSolver(SystemPtr system, KernelTolerance kernelTolerance, int denseRows);

}  // namespace KForm::Details
