#pragma once

// Finds fields of low energy that the geometry does not show. Each function returns the ratio
//
//   x^T diag(A) x / x^T A x
//
// of the softest field x that it has found, which is a lower bound on the condition of A with scaled rows.

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// For single unknowns, with their mass term in place of x^T A x. A gap of one cell between two conductors
/// has soft unknowns, although each of its potentials has a large mass. `masses` is massOfRows for the
/// potentials D. The result is zero unless it is far above `known`, which must be positive.
double softestUnknown(const System& A, const Matrix& D, const Array<const double>& masses, double known);

/// Among the derivatives x = D z, where `energies` is L = D^T A D. On well-shaped cells they all have about
/// the same ratio. In flat cells, a z that is constant along the short edges has a far larger one. CG on
/// L z = D^T f finds such a z for a random f. It runs for as long as twice the steps raise the ratio by a
/// fifth.
double softestDerivative(const System& A, const Matrix& D, const System& energies,
                         const Array<const double>& masses);

/// Among the nodal fields that are 1 on one connected part of A's graph, and 0 elsewhere.
double softestConstant(const System& A);

/// The same for the parts that are strongly coupled. A thin layer of a soft material parts the graph,
/// although each of its nodes has a large diagonal entry.
double softestPart(const System& A);

}  // namespace KForm::Details
