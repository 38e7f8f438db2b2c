#pragma once

// Solves with a sparse factorisation L D L^T.

#include <vector>

#include "base/KForm_Arrays.hpp"

namespace KForm::Details::Kernels {

struct CholeskyFactor {
  Array<int> order;           ///< The unknown of each pivot.
  Array<std::size_t> starts;  ///< Of L's columns, below the diagonal.
  Array<int> lengths;
  Array<int> rows;
  Array<double> values;
  Array<double> inversePivots;
  Array<double> work;
  /// The pivots by the longest chain of pivots that they wait for, which is their height, and where each
  /// height starts. Pivots of one height do not depend on each other. Without these, one team takes all in
  /// turn.
  Array<int> byHeight = {};
  std::vector<int> heightStarts = {};
};

/// Turns a right side into a solution.
void solveFactorised(const CholeskyFactor& factor, const Array<double>& x);

}  // namespace KForm::Details::Kernels
