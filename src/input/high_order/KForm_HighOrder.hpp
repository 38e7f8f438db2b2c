#pragma once

// A high-order space, and its relation to the lowest-order space that it contains.

#include "cochain/KForm_Cochains.hpp"
#include "input/KForm_UserData.hpp"

namespace KForm::Details {

struct HighOrder {
  Matrix embedding;      ///< A's unknowns by the lowest-order unknowns.
  int order = 0;         ///< The highest order of a hierarchical basis, or 0 for other bases.
  Array<double> orders;  ///< Of each unknown of a hierarchical basis.
  CochainsPtr cochains;  ///< Of the lowest order.
  /// The derivative of A's order onto A's unknowns, if the user gives it. For faces, it is the curl.
  std::optional<Matrix> gradient = {};
  /// A's unknowns by the lowest-order nodes, if known: a one for each vertex of an unknown's edge, face or
  /// cell.
  std::optional<Matrix> vertices = {};
  /// With that curl, the space of its columns.
  std::shared_ptr<const HighOrder> potentials = {};
};

/// The high-order space, and A restricted to the lowest order: lowest = E^T A E, where E is the embedding
/// without the columns that touch a constrained row.
struct OrderReduction {
  HighOrder space;
  SystemPtr lowest;
};

/// Checks the user's Orders or Embedding. Empty if there is neither, or if all orders are 0. The caller must
/// set `space.cochains`, which is left null.
std::optional<OrderReduction> orderReductionOf(const System& A, const UserData& data);

/// Drops the entries that should be zero but hold rounding from an interpolation. A whole row may consist of
/// them, so there is also a bound relative to the matrix's largest entry.
Matrix withoutInterpolationRounding(const Matrix& A);

/// Throws unless the matrix is usable, and has a row for each of A's unknowns. `columnRule` tells in the
/// error what the columns stand for.
void checkRowsOfMap(const System& A, const CrsMatrix& matrix, const std::string& name,
                    const std::string& columnRule);

/// A checked copy of a gradient onto A's unknowns, without the entries that are only rounding.
Matrix checkedGradient(const System& A, const CrsMatrixPtr& G, const std::string& name);

/// The user's gradient of A's order, checked. Empty if there is none.
std::optional<Matrix> highOrderGradientOf(const System& A, const UserData& data, const Cochains& cochains);

}  // namespace KForm::Details
