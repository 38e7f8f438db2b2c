#pragma once

// The loops that find a mesh's vertices and edges among the nodes of a high order.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// The lanes of NodalMaps: 0 to 2 hold the interpolation for each axis, and lane 3 holds the gradient.
inline constexpr int gradientLane = 3;
inline constexpr int nodalLanes = 4;

/// Where an interpolation goes in a matrix of nodes and lanes.
struct LanePlace {
  int firstNode = 0;
  int firstLane = 0;
  int lanes = nodalLanes;
};

/// How an interpolation's columns may be numbered: axis a of node j as axes * j + a or, if there is a stride,
/// as j + stride * a.
struct ComponentLayout {
  int axes = 0;
  GlobalIndex stride = 0;
};

namespace Kernels {

/// Components by nodes: row axes * j + a has a one in column firstNode + j, lane firstLane + a.
Sparse componentsToLanes(int components, int axes, LanePlace place);

/// The evidence for a layout in a sample of an interpolation's rows. An unknown mostly measures a field along
/// one direction, so its row holds parallel vectors v_j at its nodes j, and | sum_j abs(v_j) | / sum_j |v_j|
/// is
/// 1. A wrong layout mixes the axes, or splits the nodes. So a row counts with the bits to which that ratio
/// is 1, times one more than its entries exceed its nodes. `indices` has each column's number.
double alignment(const Sparse& interpolation, const Array<const double>& indices, ComponentLayout layout);

/// How many rows of NodalMaps::both have more than two nodes, or two that the interpolation weights
/// unequally.
int rowsBeyondWhitney(const Sparse& both);

/// The row sums of each of the first `lanes` lanes.
Field laneSums(const Sparse& A, int lanes);

/// The length of the shortest row with at least `least` entries, or INT_MAX if there is none.
int shortestRow(const Sparse& A, int least);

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
