#pragma once

// The potentials of a system: the columns of the derivative onto its unknowns, and sums of them, whose images
// leave its constrained rows alone.

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// D without the columns that reach a constrained row. The pattern stays.
Matrix freePotentials(const Matrix& D, const Array<const double>& constrained);

/// A gradient's potentials for floating conductors. Each connected part of the essential boundary but the
/// largest has the sum of its nodes' columns, in the column of its lowest node. Empty if there are none.
std::optional<Matrix> floatingPotentials(const Matrix& gradient, const Array<const double>& constrained);

/// The free potentials of a derivative onto forms of the given degree and, for a gradient, the floating ones.
Matrix allPotentials(const Matrix& D, const Array<const double>& constrained, int degree);

/// The potentials that lie in A's kernel as far as rounding can tell: those where the mass vanishes and, for
/// a gradient, one for each region with mass that those surround. The other columns are empty.
Matrix masslessPotentials(const System& A, const Matrix& D, int degree);

/// P without the columns that reach one of A's constrained rows.
Matrix unconstrainedColumns(const System& A, const Matrix& P);

}  // namespace KForm::Details
