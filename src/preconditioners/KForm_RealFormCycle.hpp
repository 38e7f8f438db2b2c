#pragma once

// Preconditioners for the real form of K + iB, from a cycle on K + B. Both are linear over the real numbers
// only, which is all that an application's own Krylov method needs.

#include "input/KForm_RealForm.hpp"
#include "linalg/KForm_Application.hpp"

namespace KForm::Details {

/// Axelsson's preconditioner. It solves [K, -B; B, K + 2B] [x; y] = [f; g] by two solves with K + B:
///
///   z = (K + B)^-1 (f + g),   y = (K + B)^-1 (g - B z),   x = z - y.
///
/// If those solves are exact, the preconditioned eigenvalues lie between 1/2 and 1 for any semi-definite B.
OperatorPtr axelssonCycle(const RealForm& form, const OperatorPtr& cycle);

/// The block-diagonal preconditioner x = cycle(f), y = cycle(-g), for an indefinite K. There the eigenvalues
/// under Axelsson's preconditioner would surround zero. This one is a definite preconditioner for the
/// symmetric form [K, -B; -B, -K], so the eigenvalues are real.
OperatorPtr blockDiagonalCycle(const RealForm& form, const OperatorPtr& cycle);

}  // namespace KForm::Details
