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

/// `steps` has a row for each owned node, and their targets as its columns. A piece is a set of owned nodes
/// that steps between owned nodes join. For each node, returns the step to it from the lowest node of its
/// piece, with that node's local index as the target. The launches grow with the logarithm of the nodes.
Array<double> stepsFromRoots(const Sparse& steps);

/// So many points, each with three coordinates and then 1 if it is placed. The placed ones are those of the
/// pieces whose lowest node is flagged, which lies at the origin.
Array<double> pointsOfPieces(const Array<const double>& fromRoots, const Array<const double>& isOrigin,
                             int size);

/// Places each piece that has a step to a placed ghost, and returns how many nodes that adds.
int placePieces(const Sparse& steps, const Array<const double>& fromRoots, const Array<double>& points);

}  // namespace Kernels
}  // namespace KForm::Details
