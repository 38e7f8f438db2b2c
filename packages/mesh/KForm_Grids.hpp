#pragma once

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// The unit square or cube with n cells a side, each split into two triangles or six tetrahedra if the shape
/// says so. The region has the tag 1, and the sides x = 0, x = 1, y = 0, ... the tags 1, 2, 3, ...
Mesh unitGrid(Shape shape, int n);

/// The surface of a torus with the radii 3 and 1, in triangles. Node i + n j lies at the angle 2 pi i / n
/// around the tube, and 2 pi j / (3 n) around the axis.
Mesh torusSurface(int n);

}  // namespace KForm::Details
