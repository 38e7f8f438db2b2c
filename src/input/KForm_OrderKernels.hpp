#pragma once

// The orders of a hierarchical basis, held in doubles.

#include "base/KForm_Arrays.hpp"

namespace KForm::Details::Kernels {

/// The first index of a value that is not a whole number from 0 to `most`, or the array's size.
int firstNotAnOrder(const Array<const double>& values, int most);

/// Replaces each value that is not zero by `first` plus the number of such values before it.
void numberNonzeros(const Array<double>& values, GlobalIndex first);

}  // namespace KForm::Details::Kernels
