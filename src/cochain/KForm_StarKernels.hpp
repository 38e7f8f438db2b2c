#pragma once

// What the pattern of a graph says about the stars of its nodes.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// `reach` lists for each unknown the nodes of the cells that it lives on, and `stars` for each of those
/// nodes the nodes that share a cell with it. The result has a one where the node's star holds all the
/// unknown's nodes.
Sparse withinStars(const Sparse& reach, const Numbering& nodes, const GlobalRows& stars);

/// How many edges have two nodes that have no common neighbour. `stars` is as above.
int edgesInNoTriangle(const Sparse& gradient, const GlobalRows& stars);

}  // namespace KForm::Details::Kernels
