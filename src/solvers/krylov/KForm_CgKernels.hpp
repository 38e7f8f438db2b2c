#pragma once

// The vector updates of CG, each in one pass.

#include "base/KForm_Arrays.hpp"

namespace KForm::Details::Kernels {

/// y = a - b + beta y.
void addDifference(const Array<const double>& a, const Array<const double>& b, double beta,
                   const Array<double>& y);

/// x += alpha p, and r -= alpha Ap.
void moveAlong(double alpha, const Array<const double>& p, const Array<const double>& Ap,
               const Array<double>& x, const Array<double>& r);

}  // namespace KForm::Details::Kernels
