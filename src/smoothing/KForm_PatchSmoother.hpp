#pragma once

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// Block Gauss-Seidel on overlapping patches, which are the columns of `patches`. A row that is in none
/// becomes a patch by itself. Patches may span ranks and may be singular, which Ifpack2's block relaxation
/// does not allow. Those of one colour are relaxed at once, and the colours run backward after the coarse
/// correction.
SmootherPtr patchSmoother(SystemPtr system, const Matrix& patches, KernelTolerance kernelTolerance);

}  // namespace KForm::Details
