#pragma once

// A space of high order, as it stands to the space of the lowest order within it.

#include "cochain/KForm_Cochains.hpp"
#include "input/KForm_UserData.hpp"

namespace KForm::Details {

struct HighOrder {
  Matrix embedding;                     ///< From the lowest-order unknowns.
  int order = 0;                        ///< The highest of a hierarchical basis, and 0 for any other basis.
  Array<double> orders;                 ///< Of each unknown of a hierarchical basis.
  CochainsPtr cochains;                 ///< Of the lowest order.
  std::optional<Matrix> gradient = {};  ///< From the nodes of this order, if the user gives it.
  std::optional<Matrix> vertices = {};  ///< Unknowns by the cochains' nodes around them, if those are known.
};

/// A's system in the lowest-order space, and the way there.
struct OrderReduction {
  HighOrder space;
  SystemPtr lowest;
};

/// Checks the user's orders or embedding. Empty if there is neither, or if all orders are 0. The complex is
/// left null.
std::optional<OrderReduction> orderReductionOf(const System& A, const UserData& data);

/// A checked copy of a usable matrix that interpolates onto A's unknowns, without its rounding.
/// `columnRule` says what has a column.
Matrix checkedNodalMap(const System& A, const CrsMatrixPtr& matrix, const std::string& name,
                       const std::string& columnRule, const Space& columns);

/// The user's gradient of A's order, checked. Empty if there is none.
std::optional<Matrix> highOrderGradientOf(const System& A, const UserData& data, const Cochains& cochains);

}  // namespace KForm::Details
