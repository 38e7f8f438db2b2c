#pragma once

// A *tube* is a thin, long part of the essential boundary of a face system, such as the wall of a pipe that
// crosses the flow. The nodal vectors miss two things there. A constant flow has a flux through the wall, and
// the flow that circles the tube is the curl of no free potential. Both faults vanish in a mesh whose tubes
// have collapsed to curves: the wall's faces have no area, and the curve's edges are free.
//
//   1. A breadth-first search over the boundary's faces gives each of its nodes a distance from the seeds.
//   2. The nodes of one distance fall into connected groups. A small group is a *ring*.
//   3. So are the nodes around a tube's mouth, which are part of a large group.
//   4. Each ring becomes one node. That stretches the faces beside a tube. So a tube collapses only if that
//      lowers the energy of the constant flows' flux through the boundary. Each flow's change counts relative
//      to its own energy. In a thin plate the flow across it is blocked anyway, and so counts for little.
//
// A face of a tube has nodes of at most two rings, since their distances differ by at most one. So if the
// edges between two rings all get the same value, no such face has a flux. That holds for any seeds. Those on
// the bounding box give straight rings wherever a tube starts from a wall that lies in that box.

#include "cochain/KForm_Cochains.hpp"

namespace KForm::Details {

struct Tubes {
  /// Each node has a row with a one in the column of its ring's lowest node, or else in its own.
  Matrix merge;
  Array<double> isOnTube;   ///< For each edge, 1 or 0.
  Array<double> distances;  ///< For each node.
  long long count = 0;
};

/// Empty unless the system is on faces, with coordinates and no period, and tubes make up at least half of
/// its essential boundary's handles. `constrained` flags the boundary's faces.
std::optional<Tubes> tubesOf(const Cochains& cochains, const Array<const double>& constrained);

/// The coordinates with the nodes of each ring moved to their centre.
Field withRingsShrunk(const Matrix& merge, const Field& coordinates);

/// The curls of the curves' edges. Each is the sum of the curl's columns over the edges between two rings,
/// and is stored in the column of one of them.
Matrix tubePotentials(const Tubes& tubes, const Cochains& cochains, const Array<const double>& constrained);

}  // namespace KForm::Details
