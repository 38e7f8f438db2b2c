#pragma once

// The orders of a hierarchical basis, held in doubles.

#include "base/KForm_Arrays.hpp"

namespace KForm::Details::Kernels {

/// The first index of a value that is not a whole number from 0 to `most`, or the array's size.
int firstNotAnOrder(const Array<const double>& values, int most);

}  // namespace KForm::Details::Kernels
