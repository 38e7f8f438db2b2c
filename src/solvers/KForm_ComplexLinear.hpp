#pragma once

// A cycle M of a real form that is solved as one real system is linear over the real numbers alone. A Krylov
// method in complex arithmetic would go wrong with it, and not notice.

#include "linalg/KForm_Application.hpp"

namespace KForm::Details {

/// The part of M that is linear over the complex numbers: (M b - i M (i b)) / 2. It is definite if M is.
OperatorPtr complexLinearPart(const OperatorPtr& M);

/// b -> conj(M conj(b)). It turns the transpose of a real form into that of the complex matrix.
OperatorPtr conjugated(const OperatorPtr& M);

}  // namespace KForm::Details
