#pragma once

// Finds the mesh behind the nodes of a high order.
//
// An unknown on an edge depends on that edge's nodes alone, so its row is among the shortest. Such a row is a
// *line*. In a tensor basis of point values, the unknowns within faces and cells are lines too. A line's ends
// are the two nodes that lie on the most lines, and a vertex is a node that ends all its lines.

#include <optional>

#include "skeleton/KForm_NodalMaps.hpp"

namespace KForm::Details {

/// Nodes by vertices, with a one for each vertex of the edge, face or cell within which the node lies. Empty
/// at the lowest order, and if some node that is in use has no vertex.
std::optional<Matrix> verticesOfNodes(const NodalMaps& maps);

/// The gradient, edges by vertices, from the pattern of the unknowns by their vertices.
Matrix gradientBetween(const Matrix& verticesOfUnknowns);

/// How many entries each row has.
Array<double> entriesInRows(const Matrix& A);

/// Selects the indices of a contiguous map that have that value.
Matrix selectionOfValue(const Array<const double>& values, double value, const MapPtr& map);

}  // namespace KForm::Details
