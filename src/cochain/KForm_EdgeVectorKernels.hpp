#pragma once

// The loops that recover the nodes' positions by adding up edge vectors along a spanning forest.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// A *step* is a displacement together with a node, its *target*. Lanes 0 to 2 hold the displacement, and
/// this lane holds the target's index.
inline constexpr int targetLane = 3;
inline constexpr int stepLanes = 4;

namespace Kernels {

/// For each entry of a gradient, the step from the entry's node to the other node of the edge, with that
/// node's global index as the target. `vectors` is the gradient times the coordinates. Unless a row has
/// exactly two entries of opposite signs, its steps are zero and target their own nodes.
Sparse stepsAlongEdges(const Sparse& gradient, const Numbering& nodes, const Field& vectors);

/// `steps` has a row for each owned node, and the steps' targets as its columns. A *piece* is a connected
/// component of the owned nodes, and its *root* is its lowest node. For each node, returns the displacement
/// from its root to the node, with the root's local index as the target. The number of launches grows with
/// the logarithm of the number of nodes.
Array<double> stepsFromRoots(const Sparse& steps);

/// Returns `size` points of four values: three coordinates, and a flag that is 1 if the point is *placed*,
/// meaning that its position is known. Places the pieces whose root is flagged in `isOrigin`, with that root
/// at the origin.
Array<double> pointsOfPieces(const Array<const double>& fromRoots, const Array<const double>& isOrigin,
                             int size);

/// Places each unplaced piece that has a step to a placed ghost. Returns the number of newly placed nodes.
int placePieces(const Sparse& steps, const Array<const double>& fromRoots, const Array<double>& points);

}  // namespace Kernels
}  // namespace KForm::Details
