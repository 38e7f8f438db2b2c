#pragma once

// Recovers the edge elements of the lowest order from the nodal maps of a high one.
//
// 1. The vertices and edges follow from the maps' pattern.
// 2. The gradient of the nodes' positions is the interpolant of the constant fields. That gives the edge
//    vectors, and each node's place among its vertices. No step needs coordinates, so a mesh may be periodic.
// 3. Those places embed the vertices' functions as Q. Each unknown then gets the weights of its edges for
//    which embedding D0 = gradient Q, and which reproduce rotations. On straight simplices these are
//    Whitney's functions exactly.

#include <optional>

#include "skeleton/KForm_NodalMaps.hpp"

namespace KForm::Details {

struct WhitneySpace {
  Matrix embedding;  ///< Unknowns by edges.
  Matrix gradient;   ///< Edges by vertices.
  Field edgeVectors;
  Matrix vertices;  ///< Unknowns by vertices, with a one for each vertex of an unknown's edge, face or cell.
};

/// Empty at the lowest order, and unless the maps are those of a whole, conforming mesh of one order.
std::optional<WhitneySpace> whitneySpaceOf(const NodalMaps& maps);

}  // namespace KForm::Details
