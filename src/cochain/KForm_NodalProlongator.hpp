#pragma once

// The nodal prolongators from which those of higher degrees are derived.

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

struct Truncation {
  int entries = 2;
  double tolerance = 0;
};

/// A nodal prolongator for A's complex, truncated, and with empty rows for the constrained nodes. It is an
/// error if a row does not sum to one, unless the row is empty or its node is next to a constrained one.
Matrix partitionOfUnity(const System& A, const Cochains& cochains, const Matrix& P,
                        const Truncation& truncation);

}  // namespace KForm::Details
