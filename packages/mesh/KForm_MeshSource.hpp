#pragma once

#include <optional>

#include "mesh/KForm_Mesh.hpp"
#include "mesh/KForm_MeshCosts.hpp"

namespace KForm::Details {

/// "hex:N" and so on.
std::vector<std::string> builtInMeshes();

/// The mesh in a file, or a built-in one such as "hex:20", after so many uniform refinements. One that is too
/// large for its use is refused before it is made.
Mesh loadMesh(const std::string& source, int refinements = 0, const MeshUse& use = {});

/// The same, but empty for a file in no format of meshes. `contents` then holds the file.
std::optional<Mesh> tryToLoadMesh(const std::string& source, int refinements, std::string& contents,
                                  const MeshUse& use = {});

}  // namespace KForm::Details
