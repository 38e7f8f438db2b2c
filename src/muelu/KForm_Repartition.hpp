#pragma once

#include "input/KForm_Input.hpp"

namespace KForm::Details {

/// Where MueLu's factories and Zoltan2 would put the rows. Null if they leave them where they are.
MapPtr repartitioned(const System& A, int parts);

/// Aggregates do not span ranks. So nodes that are scattered over the ranks would hardly coarsen, and those
/// on the two sides of a thin gap would stay apart. This moves them, and leaves A's rows where they are.
Input withCompactNodes(Input input);

}  // namespace KForm::Details
