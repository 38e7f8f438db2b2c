#pragma once

// The memory that the work on a mesh takes.

#include <map>
#include <string>

#include "mesh/KForm_Shapes.hpp"

namespace KForm::Details {

struct MeshUse {
  std::string system = {};    ///< As --system names it. Empty if only the cells are counted.
  bool isSolvedHere = false;  ///< Whether this process holds the whole solver, and does not only assemble.
};

/// Throws if so many cells of each shape, once refined, are more than this machine has room for.
void checkRoom(const std::string& source, const std::map<Shape, double>& counts, int refinements,
               const MeshUse& use);

}  // namespace KForm::Details
