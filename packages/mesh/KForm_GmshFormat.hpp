#pragma once

// Gmsh's MSH format, versions 2.2 and 4.1, as text or binary.
//
// Gmsh's own library is not used to read it. That library runs whatever it does not recognise as a script,
// which can run shell commands, and loads NAME.opt beside the file. Here a mesh file is only ever data.

#include <string_view>

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// Curved cells are read by their corners.
Mesh parseGmsh(const std::string& name, std::string_view contents);

}  // namespace KForm::Details
