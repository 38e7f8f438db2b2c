#pragma once

// Exodus II meshes. NetCDF's library reads them from memory, so it is never given a name, which it could take
// for an address. Element blocks are the regions, and side sets the boundaries.

#include <string_view>

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

bool isNetCdf(std::string_view contents);

Mesh parseExodus(const std::string& name, std::string_view contents);

}  // namespace KForm::Details
