#pragma once

// What a matrix's action says about its place in a complex. Random forms serve as probes.

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// Throws unless each of the first `count` derivatives, composed with the one before it, is zero.
void checkComposition(const Cochains& cochains, std::size_t count);

/// Whether the last derivative maps onto the cells of a manifold, so that no facet has more than two.
bool reachesTopCells(const Cochains& cochains);

/// Whether A looks like D D^T rather than D^T D: its near-kernel is the range of the next derivative's
/// transpose, or it acts on the top cells.
bool needsReversal(const System& A, const Cochains& cochains);

/// The chain complex as a cochain complex on the barycentric dual (Bell and Olson, section 2.8).
Cochains reversed(const Cochains& cochains);

/// Whether some potential is nearly in A's kernel, as in curl-curl but not in a Hodge Laplacian.
bool hasSoftPotentials(const System& A, const Cochains& cochains);

/// A positive entry for each node of each cell of a degree from 1 on.
Matrix nodesOfCells(const Cochains& cochains, int degree);

/// Not zero for the nodes of the cells on whose rows A is constrained.
Array<double> constrainedNodes(const System& A, const Cochains& cochains);

/// G^T G for the incidence matrix G of the edges, or A itself if that is nodal. The constrained nodes have
/// empty rows.
Matrix nodalLaplacian(const System& A, const Cochains& cochains);

/// As hasSoftPotentials, from the potentials' own system.
bool hasSoftUnknowns(const System& potentials);

/// Whether A takes a random combination of D's columns to zero, as far as rounding lets it. That is cheaper
/// to see than D^T A D.
bool liesInKernel(const System& A, const Matrix& D);

}  // namespace KForm::Details
