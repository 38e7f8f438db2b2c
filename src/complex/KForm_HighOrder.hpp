#pragma once

// A space of high order, as it stands to the space of the lowest order within it.

#include "complex/KForm_Complex.hpp"

namespace KForm::Details {

struct HighOrder {
  Matrix embedding;                     ///< From the lowest-order unknowns.
  int order = 0;                        ///< The highest of a hierarchical basis, and 0 for any other basis.
  Array<double> orders;                 ///< Of each unknown of a hierarchical basis.
  ComplexPtr complex;                   ///< Of the lowest order.
  std::optional<Matrix> gradient = {};  ///< From the nodes of this order, if the user gives it.
};

/// A's system in the lowest-order space, and the way there.
struct OrderReduction {
  HighOrder space;
  SystemPtr lowest;
};

/// Checks the user's orders or embedding. Empty if there is neither, or if all orders are 0. The complex is
/// left null.
std::optional<OrderReduction> orderReductionOf(const System& A, const UserData& data);

/// The user's gradient of A's order, checked. Empty if there is none.
std::optional<Matrix> highOrderGradientOf(const System& A, const UserData& data, const Complex& complex);

/// A prolongator from a lower order. Its columns are zero where they would reach a constrained row.
struct LowerOrder {
  Matrix P;
  HighOrder coarse;  ///< Unless the order is 0.
};

LowerOrder lowerOrder(const System& A, const HighOrder& space, int order);

/// For each unknown, the nodes whose star holds its support. A's pattern tells which cells that support has.
Matrix vertexPatches(const System& A, const HighOrder& space);

/// The same for the lowest order, where those are the nodes of the unknown's own cell.
Matrix vertexPatches(const System& A, const Complex& complex);

}  // namespace KForm::Details
