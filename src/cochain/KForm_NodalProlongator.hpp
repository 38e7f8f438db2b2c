#pragma once

// The nodal prolongators from which those of higher degrees are derived.

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// The arguments `most` and `tolerance` of Kernels::truncated.
struct Truncation {
  int entries = 2;
  double tolerance = 0;
};

/// The nodal prolongator P, truncated, and with empty rows for the nodes that A constrains. Throws if a row
/// of P sums to neither 1 nor 0, unless the row of nodalLaplacian is empty or has a nonzero sum, as it has at
/// or next to a constrained node.
Matrix partitionOfUnity(const System& A, const Cochains& cochains, const Matrix& P,
                        const Truncation& truncation);

}  // namespace KForm::Details
