#pragma once

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// Halves every edge. Children keep their parent's tags and orientation.
Mesh refined(const Mesh& mesh);

}  // namespace KForm::Details
