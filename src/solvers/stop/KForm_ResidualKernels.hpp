#pragma once

// What the measures of a residual need.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// Zeroes the values whose flag is not zero, and returns them as an array with zeros elsewhere.
Array<double> takeFlagged(const Array<const double>& flags, const Array<double>& values);

/// values / |scales|: zero where the value is, and otherwise infinite where the scale is zero.
Array<double> quotients(const Array<const double>& values, const Array<const double>& scales);

/// For each row, the inverse of its largest magnitude. A row that is rounding beside its neighbours counts as
/// larger than it is, and an empty one gets zero. The diagonal covers the ghosts.
Array<double> inverseRowScales(const Sparse& A, const Array<const double>& diagonal);

/// flags / diagonal, and zero where the diagonal is.
Array<double> flaggedInverses(const Array<const double>& flags, const Array<const double>& diagonal);

}  // namespace KForm::Details::Kernels
