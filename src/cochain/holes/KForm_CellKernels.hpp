#pragma once

// Recovers the derivative D_k from A = D_k^T M D_k + mass and from D_{k-1}. A couples two k-cells if they lie
// in one cell of the mesh, and its entry has the size of that cell's stiffness. Each row of D_k is made by
// the row of A that has the lowest global index among its members. Constrained k-cells are left out.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

struct WeightedRows {
  Sparse rows;  ///< With the columns of A.
  Array<double> weights;
};

namespace Kernels {

/// Three values for each row of a gradient: the global index of its tail, that of its head, and the
/// magnitude of its entries. An end that the row lacks is the ground, with the index -1.
Array<double> endsOfEdges(const Sparse& gradient, const Numbering& nodes);

/// For an edge system: the loops of up to four edges that A couples to each other. `ends` covers the ghosts.
WeightedRows facesOfEdges(const Sparse& A, const Numbering& edges, const Array<const double>& ends,
                          const Array<const double>& isConstrained);

/// For a face system whose cells have at most 12 faces. `neighbours` and `curl` have a row of A and of the
/// curl for each column of A. `isFixed` flags the edges that belong to a constrained face.
WeightedRows cellsOfFaces(const Sparse& A, const Numbering& faces, const GlobalRows& neighbours,
                          const Sparse& curl, const Array<const double>& isFixed,
                          const Array<const double>& isConstrained);

}  // namespace Kernels
}  // namespace KForm::Details
