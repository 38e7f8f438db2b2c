#pragma once

#include "input/KForm_HighOrder.hpp"

namespace KForm::Details {

/// For each unknown, the nodes whose star holds its support. A's pattern tells which cells that support has.
Matrix vertexPatches(const System& A, const HighOrder& space);

/// The same for the lowest order, where those are the nodes of the unknown's own cell.
Matrix vertexPatches(const System& A, const Cochains& cochains);

}  // namespace KForm::Details
