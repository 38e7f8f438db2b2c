#pragma once

// Surfaces as OBJ, OFF, STL and PLY. Triangles and quadrilaterals stay, and larger polygons become fans of
// triangles. Nothing but the file itself is opened.

#include <optional>
#include <string_view>

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// Empty if the contents are in none of these formats.
std::optional<Mesh> parseSurface(const std::string& name, std::string_view contents);

}  // namespace KForm::Details
