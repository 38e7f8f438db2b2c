#pragma once

#include "input/KForm_Input.hpp"

namespace KForm::Details {

/// The map of A's rows after Zoltan2 has split them into `parts` parts. Null if the rows stay where they are.
MapPtr repartitioned(const System& A, int parts);

/// The input with its nodes redistributed, if they need it. A's rows stay where they are. Aggregates do not
/// span ranks, so nodes that are scattered over the ranks would hardly coarsen, and nodes on the two sides of
/// a thin gap could not share an aggregate.
Input withCompactNodes(Input input);

}  // namespace KForm::Details
