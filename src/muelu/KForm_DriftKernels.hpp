#pragma once

// How far a diagonal has moved since a prolongator was made for it.

#include "base/KForm_Arrays.hpp"

namespace KForm::Details::Kernels {

inline constexpr int stepsPerDoubling = 16;

/// About stepsPerDoubling times the binary logarithm of each value, plus a constant. It is 0 where the value
/// is, and where the flag is not. The flags may be empty.
Array<short> log2Diagonal(const Array<const double>& values, const Array<const double>& flags);

/// The least and the largest of after - before in one lane. They are far apart if only one of a pair is 0,
/// and the wrong way round if all are.
std::pair<int, int> logRatioRange(const Array<const short>& before, const Array<const short>& after,
                                  int lanes, int lane);

}  // namespace KForm::Details::Kernels
