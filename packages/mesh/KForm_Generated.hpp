#pragma once

// Unstructured meshes of built-in geometries, made by Gmsh's library. It is never given a file.

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// A ring (region 2, "conductor") in the unit cube (region 1, "air"), in tetrahedra of size 1 / n.
/// The cube's sides are the boundary 1.
Mesh conductorInAir(int n);

}  // namespace KForm::Details
