#pragma once

// Small dense problems on one *entity*: an edge, face or cell. In each matrix argument, the columns of a row
// are the vertices of one entity. `steps` has a row for each of those columns, with the steps from that
// vertex along its edges (see stepsFromNodes), and the edges' global indices as its columns.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// The most vertices of an entity: those of a hexahedron.
inline constexpr int maxEntityCorners = 8;

namespace Kernels {

/// For each node, weights w_c of its vertices c with sum_c w_c = 1 and sum_c w_c p_c = offset, as close to
/// equal as possible. The vertices' positions p_c and the node's entry of `offsets` are relative to the
/// vertices' centre. If `offsets` is empty, the weights are equal.
Sparse vertexWeights(const Sparse& vertices, const Numbering& numbering, const GlobalRows& steps,
                     const Field& offsets);

struct WhitneyRows {
  GlobalRows weights;  ///< Rows are padded with stored zeros.
  int failures = 0;    ///< Rows whose entity is not connected, or has too many vertices or edges.
};

/// The rows of the embedding: for each unknown, the weights w_e of the edges between its vertices. Let phi_c
/// be the nodal function of vertex c, and p_c its position. The last lane of `images` holds g_c, the
/// unknown's value for grad phi_c. The weights are the solution of least norm of
///
///   sum_e w_e D0(e, c) = g_c   for each vertex c.
///
/// If `images` has more lanes, lane a holds v_c[a], the unknown's value for phi_c times the unit vector of
/// axis a. The weights then also reproduce the rotations, in the least-squares sense:
///
///   sum_e w_e cross(p_from(e), p_to(e)) = sum_c cross(p_c, v_c).
///
/// In row i, a correction for the rotations is left out if its norm exceeds scales[i].
WhitneyRows whitneyRows(const Sparse& images, const Numbering& numbering, const GlobalRows& steps,
                        const Array<const double>& scales);

}  // namespace Kernels
}  // namespace KForm::Details
