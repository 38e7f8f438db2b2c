#pragma once

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// The solver of the coarsest level: a pseudo-inverse on one rank, which takes singular systems.
/// Eigenvalues of at most `kernelTolerance`, after scaling by the system's reference, count as zero.
/// A level with more than `denseRows` rows is only relaxed.
SmootherPtr coarseSolver(SystemPtr system, double kernelTolerance, int denseRows);

}  // namespace KForm::Details
