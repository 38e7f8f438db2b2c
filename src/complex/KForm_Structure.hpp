#pragma once

// What a matrix's action says about its place in a complex. Random forms serve as probes.

#include "complex/KForm_Complex.hpp"

namespace KForm::Details {

/// Throws unless each of the first `count` derivatives, composed with the one before it, is zero.
void checkComposition(const Complex& complex, std::size_t count);

/// Whether the last derivative maps onto the cells of a manifold, so that no facet has more than two.
bool reachesTopCells(const Complex& complex);

/// Whether A looks like D D^T rather than D^T D: its near-kernel is the range of the next derivative's
/// transpose, or it acts on the top cells.
bool belongsToReversedComplex(const System& A, const Complex& complex);

/// The chain complex as a cochain complex on the barycentric dual (Bell and Olson, section 2.8).
Complex reversed(const Complex& complex);

/// Whether some potential is nearly in A's kernel, as in curl-curl but not in a Hodge Laplacian.
bool hasSoftPotentials(const System& A, const Complex& complex);

/// A positive entry for each node of each cell of a degree from 1 on.
Matrix nodesOfCells(const Complex& complex, int degree);

/// Not zero for the nodes of the cells on whose rows A is constrained.
Array<double> constrainedNodes(const System& A, const Complex& complex);

/// G^T G for the incidence matrix G of the edges, or A itself if that is nodal. The constrained nodes have
/// empty rows.
Matrix nodalLaplacian(const System& A, const Complex& complex);

/// A matrix that joins the nodes which share a cell, but none on a constrained row to one that is free. An
/// aggregate then lies on an essential boundary or off it, and those off it have potentials that respect it.
Matrix nodeGraph(const System& A, const Complex& complex);

/// Throws unless the derivatives up to A's unknowns form a complex, and belong to A.
void checkDerivatives(const System& A, const Complex& complex);

}  // namespace KForm::Details
