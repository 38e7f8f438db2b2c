#pragma once

// Positions from the vectors along the edges.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// A step along an edge has a lane for each of three axes, and this one for the global node that it leads to.
inline constexpr int targetLane = 3;
inline constexpr int stepLanes = 4;

namespace Kernels {

/// For each entry of a gradient, the step from its node to the edge's other one. `vectors` is the gradient
/// of the coordinates. In a row that is no plain difference, a step leads back to its own node.
Sparse stepsAlongEdges(const Sparse& gradient, const Numbering& nodes, const Field& vectors);

/// `steps` has a row for each owned node, and their targets as its columns. A point has three coordinates,
/// and then 1 if it is placed. Places all owned nodes that a block of them can reach from those in `before`,
/// which covers the ghosts. Returns how many those are.
int placeReachableNodes(const Sparse& steps, const Array<const double>& before, const Array<double>& points);

}  // namespace Kernels
}  // namespace KForm::Details
