#pragma once

#include "precision/KForm_CoarseSystem.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// The solver of the coarsest level. One rank gathers the matrix and applies its dense pseudo-inverse, so the
/// system may be singular.

SmootherPtr coarseSolver(SystemPtr system, NullSpaceTolerance nullSpaceTolerance);

}  // namespace KForm::Details
