#pragma once

// How a matrix A relates to a cochain complex. Most tests here multiply a random vector, instead of forming a
// product of matrices.

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// A point smoother hardly damps an x whose relative energy x^T A x / x^T diag(A) x is below this.
inline constexpr double softEnergy = 0.1;

/// Throws unless D[k] D[k-1] = 0 for 0 < k < count.
void checkComposition(const Cochains& cochains, std::size_t count);

/// Whether the last derivative's rows can be the top cells of a manifold: no column, which is a facet, has
/// more than two entries.
bool reachesTopCells(const Cochains& cochains);

/// Whether A, on k-forms, looks like D_{k-1} D_{k-1}^T rather than D_k^T D_k. It does if A acts on the top
/// cells, or if A has far less energy on the range of D_k^T than on the range of D_{k-1}.
bool needsReversal(const System& A, const Cochains& cochains);

/// The chain complex as a cochain complex on the barycentric dual (Bell and Olson, section 2.8). With N
/// derivatives, the new D[k] is D[N-1-k]^T, and the new degree is N - degree. The new nodes are the centres
/// of the N-cells.
Cochains reversed(const Cochains& cochains);

/// Whether some free potential d is *soft*: d^T A d < 0.1 d^T diag(A) d, so that a point smoother hardly
/// damps it. That holds for curl-curl, but not for a Hodge Laplacian.
bool hasSoftPotentials(const System& A, const Cochains& cochains);

/// Cells of the given degree by nodes, with a positive entry for each node of a cell. Needs degree >= 1.
Matrix nodesOfCells(const Cochains& cochains, int degree);

/// For each node, nonzero if it belongs to a cell whose row of A is constrained.
Array<double> constrainedNodes(const System& A, const Cochains& cochains);

/// The graph Laplacian G^T G, where G has the signs of the gradient, or A itself if A is nodal. The
/// constrained nodes have empty rows and columns.
Matrix nodalLaplacian(const System& A, const Cochains& cochains);

/// The test of hasSoftPotentials, for a caller that already has the system D^T A D.
bool hasSoftUnknowns(const System& potentials);

/// The largest diagonal entry of A's unconstrained rows over the smallest that is not zero.
double diagonalSpread(const System& A);

/// Whether A D = 0 up to rounding. Tests one random combination of D's columns, which is cheaper than forming
/// D^T A D.
bool liesInNullSpace(const System& A, const Matrix& D);

}  // namespace KForm::Details
