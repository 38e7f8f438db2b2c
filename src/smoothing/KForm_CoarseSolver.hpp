#pragma once

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// The solver of the coarsest level: a pseudo-inverse on one rank, which takes singular systems.

SmootherPtr coarseSolver(SystemPtr system, KernelTolerance kernelTolerance);

}  // namespace KForm::Details
