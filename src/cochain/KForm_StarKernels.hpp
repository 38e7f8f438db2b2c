#pragma once

// Queries on the stars of a mesh's nodes. Here a node's *star* is the set of nodes that share a cell with it,
// itself included.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// Row i of `reach` lists the nodes of the cells that support unknown i. `stars` has the star of each of
/// those nodes. Entry (i, j) of the result is 1 if the star of node j contains all nodes of row i.
Sparse withinStars(const Sparse& reach, const Numbering& nodes, const GlobalRows& stars);

/// Counts the edges whose two nodes have no common neighbour. `stars` has a row for each column of the
/// gradient, and lists that node and its neighbours.
int edgesInNoTriangle(const Sparse& gradient, const GlobalRows& stars);

}  // namespace KForm::Details::Kernels
