#pragma once

// A prolongator for several candidates has its entries in runs of consecutive columns, one run for each
// aggregate. Read as lanes, with the same array of values, it has a pattern that is as many times shorter.

#include "kernels/KForm_Sparse.hpp"

namespace KForm::Details::Kernels {

/// A matrix of one lane with its longest runs, of up to maxLanes entries, as lanes. Without runs, itself.
Sparse runsAsLanes(const Sparse& matrix, int columns);

/// The way back.
Sparse lanesAsRuns(const Sparse& matrix);

/// Calls the function with the length of a run as a compile-time constant.
template <int Length = maxLanes, class Function>
auto withRuns(int length, const Function& function) {
  if constexpr (Length > 1) {
    if (length < Length) return withRuns<Length - 1>(length, function);
  }
  return function(std::integral_constant<int, Length>());
}

}  // namespace KForm::Details::Kernels
