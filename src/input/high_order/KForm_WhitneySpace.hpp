#pragma once

// Recovers the lowest-order edge elements from the nodal maps of a high order: the gradient G and the
// interpolation Pi.
//
// 1. The mesh's vertices and edges, and so its gradient D0, follow from the maps' pattern
//    (KForm_Skeleton.hpp).
// 2. The nodes' positions X satisfy G X = Pi applied to the constant fields. Solving this on each edge, face
//    and cell gives the edge vectors, and each node's position relative to its vertices. No step needs global
//    coordinates, so the mesh may be periodic.
// 3. Those positions give Q, nodes by vertices, which interpolates the vertices' functions at the nodes.
// 4. Each row of the embedding E gets weights on the edges between the unknown's vertices, such that
//    E D0 = G Q and E reproduces rotations. On straight simplices, E's columns are exactly Whitney's
//    functions.

#include <optional>

#include "input/high_order/KForm_NodalMaps.hpp"

namespace KForm::Details {

struct WhitneySpace {
  Matrix embedding;  ///< Unknowns by edges.
  Matrix gradient;   ///< Edges by vertices.
  Field edgeVectors;
  Matrix vertices;  ///< Unknowns by vertices, with a one for each vertex of an unknown's edge, face or cell.
};

/// Empty unless the maps belong to a conforming mesh of one order from which
/// no boundary nodes have been eliminated.
std::optional<WhitneySpace> whitneySpaceOf(const NodalMaps& maps);

}  // namespace KForm::Details
