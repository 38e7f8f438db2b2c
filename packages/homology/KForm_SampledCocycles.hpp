#pragma once

// The 1-cocycles of a complex that does not collapse, as that of a dense random graph does not.
//
// Elimination fills in on such a complex, although all its cocycles vanish on most edges. But its derivative
// is well conditioned, so CG shows which edges those are:
//
// 1. CG takes from a random form its part in the range of D1^T. That leaves a closed form, the *sample*.
// 2. The sample loses the gradient that agrees with it on a spanning forest.
// 3. Exact elimination finds the cocycles that vanish wherever the sample does.
// 4. The sample must be a combination of those.
//
// So each cocycle is exact. If one were missing, step 4 would be left with the random form's component along
// its harmonic part, however CG has fared. The chance that this passes for rounding is about 1e-7.

#include "homology/KForm_IntegerKernel.hpp"

namespace KForm::Details {

/// As integerKernel(D1, unknowns), but the pivots need not be a largest independent set. `forest` is the
/// kernel of D0, and the unknowns are the edges that are not its pivots. Empty if the iterations are too few.
std::optional<IntegerKernel> sampledCocycles(const HostMatrix& D0, const HostMatrix& D1,
                                             const IntegerKernel& forest, const std::vector<int>& unknowns,
                                             std::size_t iterations);

}  // namespace KForm::Details
