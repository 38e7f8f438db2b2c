#pragma once

// Solves with a sparse factorisation L D L^T.

#include <vector>

#include "base/KForm_Arrays.hpp"

namespace KForm::Details::Kernels {

struct CholeskyFactor {
  Array<int> order;           ///< The unknown of each pivot.
  Array<std::size_t> starts;  ///< Of the columns below the diagonal: those of L, or of an InvertedFactor.
  Array<int> rows;
  Array<double> values;
  Array<double> inversePivots;
  Array<double> work;  ///< Two for each pivot.
  /// The columns of an InvertedFactor by their heights, and where each height starts. Columns of one height
  /// do not depend on each other. Without these, one team takes all in turn.
  Array<int> byHeight = {};
  std::vector<int> heightStarts = {};
};

/// Turns a right side into a solution.
void solveFactorised(const CholeskyFactor& factor, const Array<double>& x);

}  // namespace KForm::Details::Kernels
