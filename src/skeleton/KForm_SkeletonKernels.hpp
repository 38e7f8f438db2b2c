#pragma once

// The loops that find a mesh's vertices and edges among the nodes of a high order.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// A map from the nodes has a lane for each of three axes, and then one for the gradient.
inline constexpr int gradientLane = 3;
inline constexpr int nodalLanes = 4;

namespace Kernels {

/// Takes each of the nodes' components, which lie side by side, to its node and its axis's lane.
Sparse componentsToLanes(int nodes, int axes);

/// The row sums of the first lanes.
Field laneSums(const Sparse& A, int lanes);

/// The fewest entries of a row that has any, or the largest int.
int shortestRow(const Sparse& A);

/// The rows of that length, in one lane. An entry is 1, less a trifle for its node's share of the row's
/// interpolation.
Sparse lineVotes(const Sparse& both, int length);

/// 1 for the two entries of each row whose columns have the highest scores, and 0 for the others.
Sparse endsOfLines(const Sparse& lines, const Array<const double>& scores);

/// The entries that are the largest of their row.
Sparse largestInRows(const Sparse& A);

/// The gradient of a symmetric graph, with an edge from each owned node to each of its higher neighbours.
GlobalRows edgesUpwards(const Sparse& graph, const Numbering& nodes);

}  // namespace Kernels
}  // namespace KForm::Details
