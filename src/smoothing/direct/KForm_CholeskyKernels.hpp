#pragma once

// Solves with a sparse factorisation L D L^T.

#include <vector>

#include "base/KForm_Arrays.hpp"

namespace KForm::Details::Kernels {

struct CholeskyFactor {
  Array<int> order;           ///< The unknown of each pivot.
  Array<std::size_t> starts;  ///< Column offsets of L below its diagonal, or of an InvertedFactor.
  Array<int> rows;
  Array<double> values;
  Array<double> inversePivots;
  Array<double> work;  ///< Two values for each pivot.
  /// The columns of an InvertedFactor sorted by height, and where each height starts. Columns of one height
  /// are independent, and share a launch. If these are empty, one team takes all columns in turn.
  Array<int> byHeight = {};
  std::vector<int> heightStarts = {};
};

/// Overwrites the right side x with the solution.
void solveFactorised(const Context& context, const CholeskyFactor& factor, const Array<double>& x);

}  // namespace KForm::Details::Kernels
