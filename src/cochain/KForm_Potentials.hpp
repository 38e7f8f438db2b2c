#pragma once

// The *potentials* of a system A. Let D be the derivative onto A's unknowns, such as the gradient for an edge
// system. A potential is a column of D, or a sum of columns, that is zero in all constrained rows of A. In a
// curl-curl or grad-div system, only the mass term gives a potential any energy.

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// D with zeros in every column that has a nonzero in a constrained row. The pattern stays.
Matrix freePotentials(const Matrix& D, const Array<const double>& constrained);

/// The connected parts of the essential boundary, whose edges `constrained` flags. Each of its nodes has a
/// row with a one in the column of its part's lowest node. Empty if there are fewer than two parts.
std::optional<Matrix> boundaryParts(const Matrix& gradient, const Array<const double>& constrained);

/// The potentials of floating conductors: one for each connected part of the essential boundary, except the
/// largest part, which is the ground. Each is the sum of the gradient's columns over the part's nodes, stored
/// in the column of the lowest of those nodes. Empty if there are fewer than two parts.
std::optional<Matrix> floatingPotentials(const Matrix& gradient, const Array<const double>& constrained);

/// freePotentials of a derivative D onto forms of the given degree, plus floatingPotentials if D is a
/// gradient.
Matrix allPotentials(const Matrix& D, const Array<const double>& constrained, int degree);

/// The potentials in A's null space, up to rounding. They are the columns of allPotentials where the mass
/// term vanishes and, for a gradient, the sum of the columns over each region with mass that massless regions
/// surround. The other columns are empty.
Matrix masslessPotentials(const System& A, const Matrix& D, int degree);

/// The size of the mass term in each row of A, up to a random factor. Only the mass acts on the potentials D,
/// so this is |A D z| for a random z. It is zero where it is rounding. A singular system may leave the field
/// undetermined there.
Array<double> massOfRows(const System& A, const Matrix& D);

/// The number of *conductors* in the edge system A: regions of like mass that touch no region of a far larger
/// one. So layers that conduct ever less count as one. The last used lane of `nodal` is D^T A D for
/// allPotentials. Empty if A has no constrained row and some potential is not soft.
std::optional<long long> countConductors(const System& A, const System& nodal);

/// P with every column emptied that has a nonzero in one of A's constrained rows.
Matrix unconstrainedColumns(const System& A, const Matrix& P);

}  // namespace KForm::Details
