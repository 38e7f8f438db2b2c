#pragma once

#include "precision/KForm_CoarseSystem.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// Block Gauss-Seidel on overlapping patches: for each patch S in turn, x[S] += damping A(S, S)^-1 (b - A
/// x)[S]. The patches are the columns of `patches`, and a row that is in none becomes a patch by itself.
/// Patches may span ranks and may be singular, which Ifpack2's block relaxation does not allow. Patches of
/// one colour are relaxed in parallel, and the colours run backward after the coarse correction.
SmootherPtr patchSmoother(SystemPtr system, const Matrix& patches, NullSpaceTolerance nullSpaceTolerance,
                          double damping = 1);

}  // namespace KForm::Details
