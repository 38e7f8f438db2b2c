#pragma once

// The prolongators between the orders of a hierarchical basis (Lai, "Algebraic multigrid for high order
// hierarchical edge elements"). A lower order's basis functions are a subset of a higher order's, so P is the
// injection of the unknowns up to that order. For order 0, P is the embedding of the lowest-order space,
// which also serves bases that are not hierarchical.

#include "input/high_order/KForm_HighOrder.hpp"

namespace KForm::Details {

/// A prolongator from a lower order. A column that would reach a constrained row of A is zero.
struct LowerOrder {
  Matrix P;
  HighOrder coarse;  ///< The space of the lower order. It is not set if that order is 0.
};

LowerOrder lowerOrder(const System& A, const HighOrder& space, int order);

}  // namespace KForm::Details
