#pragma once

// The levels of high order. They come first in the hierarchy, and lead down to the lowest order, where the
// chosen method's own levels begin.

#include "muelu/KForm_Plan.hpp"

namespace KForm::Details {

/// The next order below p.
enum class OrderCoarsening { ToLowest, ByOne, ByHalf };

struct OrderLevels {
  int order;  ///< The highest of a hierarchical basis, and 0 for any other basis.
  OrderCoarsening coarsening;
  bool hasPatches;  ///< Whether the high orders get vertex patches, and not a point smoother.
  bool solvesThinCells;
};

/// Puts the levels of high order above those of a plan.
Plan withOrderLevels(Plan plan, const OrderLevels& orders);

FactoryTypes orderFactories();

}  // namespace KForm::Details
