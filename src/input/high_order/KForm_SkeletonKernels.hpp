#pragma once

// The loops that find a mesh's vertices and edges among the nodes of a high order.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// The lanes of NodalMaps: 0 to 2 hold the interpolation for each axis, and lane 3 holds the gradient.
inline constexpr int gradientLane = 3;
inline constexpr int nodalLanes = 4;

namespace Kernels {

/// Components by nodes: row axes * j + a has a one in column j, lane a.
Sparse componentsToLanes(int nodes, int axes);

/// The row sums of each of the first `lanes` lanes.
Field laneSums(const Sparse& A, int lanes);

/// The length of the shortest nonempty row, or INT_MAX if there is none.
int shortestRow(const Sparse& A);

/// A matrix of one lane with the pattern of the rows that have `length` entries. The other rows are empty.
/// Each entry is a *vote* for its node, 1 - 0.001 s, where s is the node's share of the row's squared
/// interpolation weights. The term in s only breaks ties.
Sparse lineVotes(const Sparse& both, int length);

/// 1 for the two entries of each row whose columns have the highest scores, and 0 for the others.
Sparse endsOfLines(const Sparse& lines, const Array<const double>& scores);

/// A one for each entry that is the largest of its row. The others are dropped.
Sparse largestInRows(const Sparse& A);

/// The gradient of a symmetric graph, with an edge from each owned node to each of its higher neighbours.
GlobalRows edgesUpwards(const Sparse& graph, const Numbering& nodes);

}  // namespace Kernels
}  // namespace KForm::Details
