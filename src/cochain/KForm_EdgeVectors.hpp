#pragma once

// Geometry from the *edge vectors*, D0 times the coordinates. hypre's AMS calls them "edge constant vectors".

#include <optional>

#include "cochain/KForm_EdgeVectorKernels.hpp"
#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

/// Nodes by edges. Entry (i, e) is the step from node i along edge e to the edge's other node.
Matrix stepsFromNodes(const Matrix& gradient, const Field& edgeVectors);

/// Solves gradient * coordinates = edgeVectors, with the lowest node of each connected component at the
/// origin. Empty if no coordinates fit every edge to 1% of its length, as on a periodic mesh.
std::optional<Field> coordinatesOfEdgeVectors(const Matrix& gradient, const Field& edgeVectors);

}  // namespace KForm::Details
