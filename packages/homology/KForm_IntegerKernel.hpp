#pragma once

// The kernel of a sparse matrix of whole numbers, in exact arithmetic.
//
// A row with one unknown left determines it, which is a collapse of the complex. On a graph that grows a
// spanning tree, and on a surface it leaves the cotree. Where no row can, one unknown becomes a variable, and
// the later ones are combinations of the variables. The rows that are left over tie some variables to others.
// Only those few go through Gaussian elimination.

#include <optional>

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

struct IntegerKernel {
  /// A column for each basis vector. Its entries are whole numbers without a common factor.
  HostMatrix basis;
  /// For each basis vector, an unknown in which all the others are zero.
  std::vector<int> freeUnknowns;
  /// For each row of the matrix, whether it is in a largest independent set.
  std::vector<bool> isPivot;
  /// The unknowns in the order in which they were determined.
  std::vector<int> order;
};

/// The solutions of D x = 0 that are zero but for the listed unknowns. The earlier of those become variables
/// first.
IntegerKernel integerKernel(const HostMatrix& D, const std::vector<int>& unknowns);

/// The same, unless it would have to handle more than about `mostWork` terms.
std::optional<IntegerKernel> integerKernelWithin(std::size_t mostWork, const HostMatrix& D,
                                                 const std::vector<int>& unknowns);

}  // namespace KForm::Details
