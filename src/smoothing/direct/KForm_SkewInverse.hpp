#pragma once

#include "linalg/KForm_Application.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// The pseudo-inverse of a small unsymmetric system. One rank gathers the matrix, scales it so that its
/// diagonal has a rounding of 1, and inverts each lane. Singular values within that rounding count as zero.
OperatorPtr skewInverse(const System& A);

}  // namespace KForm::Details
