#pragma once

// What the pattern of a graph says about the stars of its nodes.

#include "kernels/KForm_Sparse.hpp"

namespace KForm::Details::Kernels {

/// `reach` lists for each unknown the nodes of the cells that it lives on, and `stars` for each of those
/// nodes the nodes that share a cell with it. The result has a one where the node's star holds all the
/// unknown's nodes.
Sparse withinStars(const Sparse& reach, const Numbering& nodes, const GlobalRows& stars);

/// How many edges have two nodes that have no common neighbour. `stars` is as above.
int edgesInNoTriangle(const Sparse& gradient, const GlobalRows& stars);

/// One round of Jones and Plassmann's colouring of a symmetric graph. The colours, -1 at first, cover the
/// ghosts. Returns how many nodes are still without one.
int colourSome(const Sparse& graph, const Numbering& nodes, const Array<double>& colours);

}  // namespace KForm::Details::Kernels
