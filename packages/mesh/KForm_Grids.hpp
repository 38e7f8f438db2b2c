#pragma once

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// The unit square or cube with n cells a side, each split into two triangles or six tetrahedra if the shape
/// says so. The region has the tag 1, and the sides x = 0, x = 1, y = 0, ... the tags 1, 2, 3, ...
Mesh unitGrid(Shape shape, int n);

}  // namespace KForm::Details
