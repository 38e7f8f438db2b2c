#pragma once

// Exact solves with a large complex symmetric system, by a distributed library. KForm_Factors.hpp says which.

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

bool hasSparseDirectSolver();

/// Solves for the first `lanes` complex lanes of Z, and leaves the others zero. So it does
/// with an unknown whose diagonal entry is zero. Null on all ranks if there is no such library, or it has
/// failed.
SmootherPtr sparseDirectSolver(const SystemPtr& Z, int lanes);

}  // namespace KForm::Details
