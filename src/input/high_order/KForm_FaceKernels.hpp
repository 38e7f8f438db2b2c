#pragma once

// The loops that find the lowest-order faces within face elements of a high order.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// Those of a triangle. Two faces of a conforming mesh share fewer.
inline constexpr int minFaceSides = 3;

namespace Kernels {

/// 1 for each row i of a square pattern whose sizes[i] is positive and the largest among its columns'. Of
/// equal sizes, that of the lowest global index counts. `sizes` covers the ghosts.
Array<double> leadsItsRow(const Sparse& pattern, const Numbering& numbering,
                          const Array<const double>& sizes);

/// Row i of `faces` lists one face, or the faces of one cell. `curl` has the row of D1 for each of its
/// columns. The weights w are the least-squares solution of least norm of
///
///   sum_f w_f D1(f, e) = images(i, e)   for each edge e.
Sparse faceWeights(const Sparse& faces, const GlobalRows& curl, const GlobalRows& images);

/// The area vector of each triangle or quadrilateral of `curl`. `edges` has five values for each of its
/// columns: the edge vector, and the sum and the difference of the indices of its head and its tail.
Field areaVectors(const Sparse& curl, const Field& edges);

/// A matrix of maxLanes lanes on the pattern of cells by their nodes. Each cell's vector is divided equally
/// among its nodes, in the lanes from `firstLane` on.
Sparse spreadOverNodes(const Sparse& nodes, const Field& vectors, int firstLane);

}  // namespace Kernels
}  // namespace KForm::Details
