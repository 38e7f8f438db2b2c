#pragma once

#include "input/KForm_Input.hpp"

namespace KForm::Details {

/// The cycle of a real system on both parts of a complex vector at once.
std::shared_ptr<const Operator> pairedCycle(const Operator& cycle, const MapPtr& realForm);

/// The preconditioner for waves, K - w^2 M + iB. The cycle on K + w^2 M + B gives the gradients the wrong
/// sign, which would put eigenvalues on both sides of zero. So they get a nodal cycle of their own before and
/// after it, with the phase that A has on each.
///
/// `real` and `imaginary` are A's parts, and the second is null for a real A. `input` is that of the cycle.
/// Null unless the system is on edges. A and the cycle must outlive the result.
std::shared_ptr<const Operator> waveCycle(const Operator& A, const Matrix& real, const Matrix* imaginary,
                                          const Input& input, const Operator& cycle);

}  // namespace KForm::Details
