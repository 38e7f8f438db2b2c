#pragma once

// Geometry from the edge vectors, which are the gradient of the coordinates: AMS's "edge constant vectors".

#include <optional>

#include "cochain/KForm_EdgeVectorKernels.hpp"
#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

/// Nodes by edges, with the step along each edge that leaves a node.
Matrix stepsFromNodes(const Matrix& gradient, const Field& edgeVectors);

/// Coordinates whose gradient the vectors are. Empty if there are none, as on a periodic mesh.
std::optional<Field> coordinatesOfEdgeVectors(const Matrix& gradient, const Field& edgeVectors);

}  // namespace KForm::Details
