#pragma once

// The nodal prolongators from which those of higher degrees are derived.

#include "complex/KForm_Complex.hpp"
#include "transfer/KForm_Transfer.hpp"

namespace KForm::Details {

/// Direct interpolation from an independent set of the nodes, which is chosen greedily in their order.
TransferPtr directTransfer(const System& A);

struct Truncation {
  int entries = 2;
  double tolerance = 0;
};

/// A nodal prolongator for A's complex, truncated, and with empty rows for the constrained nodes. It is an
/// error if a row does not sum to one, unless the row is empty or its node is next to a constrained one.
Matrix partitionOfUnity(const System& A, const Complex& complex, const Matrix& P,
                        const Truncation& truncation);

}  // namespace KForm::Details
