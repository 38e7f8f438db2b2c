#pragma once

// Unstructured meshes of built-in geometries, made by Gmsh's library. It is never given a file.

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// A ring (region 2, "conductor") in the unit cube (region 1, "air"), in tetrahedra of size 1 / n.
/// The cube's sides are the boundary 1.
Mesh conductorInAir(int n);

/// The unit square in triangles of size 1 / n.
Mesh unstructuredSquare(int n);

/// A pointed cylinder of diameter 1 with two boosters, in tetrahedra of size 1 / n.
Mesh rocket(int n);

/// A block of 3 by 1 by 1 with three holes through it, in tetrahedra of size 1 / n.
Mesh threeHoles(int n);

}  // namespace KForm::Details
