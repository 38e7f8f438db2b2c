#pragma once

// Finds the mesh's vertices and edges among the Lagrange nodes of a high order, from the nodal maps alone.
//
// 1. An unknown on an edge depends only on that edge's nodes, so its row is among the shortest. The nodes of
//    a shortest row form a *line*. In a tensor-product basis of point values, the unknowns within faces and
//    cells give lines too. If the interpolation has nodes of its own, only the gradient gives lines.
// 2. A line's *ends* are its two nodes that lie on the most lines. Its other nodes are *inner*.
// 3. A vertex is a node that is inner to no line, and ends at least as many lines as there are axes.
// 4. An inner node gets the vertices of its lines' ends. Any other node gets the vertices that all its
//    unknowns have in common.
// 5. Two vertices are joined by an edge if some unknown has just those two.

#include <optional>

#include "input/high_order/KForm_NodalMaps.hpp"

namespace KForm::Details {

/// Nodes by vertices, with a one for each vertex of the edge, face or cell within which the node lies. Empty
/// if there are no lines, or if a node on which some unknown depends gets no vertex.
std::optional<Matrix> verticesOfNodes(const NodalMaps& maps);

/// The lowest-order gradient, edges by vertices (step 5). The argument is the pattern of unknowns by
/// vertices.
Matrix gradientBetween(const Matrix& verticesOfUnknowns);

/// How many entries each row has.
Array<double> entriesInRows(const Matrix& A);

/// A row for each index i of a contiguous map with values[i] == value, with a one in column i.
Matrix selectionOfValue(const Context& context, const Array<const double>& values, double value,
                        const MapPtr& map);

}  // namespace KForm::Details
