#pragma once

#include <optional>

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// "hex:N" and so on.
std::vector<std::string> builtInMeshes();

/// The mesh in a file, or a built-in one such as "hex:20", after so many uniform refinements.
Mesh loadMesh(const std::string& source, int refinements = 0);

/// The same, but empty for a file in no format of meshes. `contents` then holds the file.
std::optional<Mesh> tryToLoadMesh(const std::string& source, int refinements, std::string& contents);

}  // namespace KForm::Details
