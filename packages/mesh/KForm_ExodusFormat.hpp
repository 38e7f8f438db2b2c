#pragma once

// Exodus II meshes. Element blocks are the regions, and side sets the boundaries.

#include <string_view>

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

Mesh parseExodus(const std::string& name, std::string_view contents);

}  // namespace KForm::Details
