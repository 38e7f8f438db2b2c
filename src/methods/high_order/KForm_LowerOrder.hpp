#pragma once

// The prolongators between the orders of a hierarchical basis (Lai).

#include "input/KForm_HighOrder.hpp"

namespace KForm::Details {

/// A prolongator from a lower order. Its columns are zero where they would reach a constrained row.
struct LowerOrder {
  Matrix P;
  HighOrder coarse;  ///< Unless the order is 0.
};

LowerOrder lowerOrder(const System& A, const HighOrder& space, int order);

}  // namespace KForm::Details
