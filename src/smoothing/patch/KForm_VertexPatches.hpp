#pragma once

#include "input/high_order/KForm_HighOrder.hpp"

namespace KForm::Details {

/// A row for each unknown and a column for each node. Entry (i, n) is present if the support of basis
/// function i lies in the star of node n, that is, in the cells around n. The supports are inferred from A's
/// pattern. Constrained rows are empty.
Matrix vertexPatches(const System& A, const HighOrder& space);

/// The same for the lowest order, where an unknown lies in the patches of the nodes of its own edge, face or
/// cell.
Matrix vertexPatches(const System& A, const Cochains& cochains);

}  // namespace KForm::Details
