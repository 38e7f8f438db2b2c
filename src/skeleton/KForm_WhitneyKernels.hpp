#pragma once

// Small dense problems on the vertices of one edge, face or cell. Each matrix here has those vertices as the
// columns of a row. `steps` has the steps from each such column, with the global edges as its own columns.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// Of a hexahedron.
inline constexpr int mostEntityCorners = 8;

namespace Kernels {

/// For each node, the weights of its vertices that sum to one and give its position. `offsets` holds that
/// position relative to the vertices' centre. Without any, the weights are equal.
Sparse vertexWeights(const Sparse& vertices, const Numbering& numbering, const GlobalRows& steps,
                     const Field& offsets);

struct WhitneyRows {
  GlobalRows weights;  ///< With stored zeros.
  int failures = 0;    ///< Rows whose vertices no few edges connect.
};

/// For each unknown, the weights of the edges between its vertices. The last lane of `images` has what the
/// unknown makes of the gradient of each vertex's function, and the weights reproduce that exactly. If there
/// are lanes before it, they have the same for the function times each axis, and the weights reproduce
/// rotations too. `scales` bounds the weights that those may add.
WhitneyRows whitneyRows(const Sparse& images, const Numbering& numbering, const GlobalRows& steps,
                        const Array<const double>& scales);

}  // namespace Kernels
}  // namespace KForm::Details
