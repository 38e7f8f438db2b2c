#pragma once

// The host's loops over vectors. KForm_Vectors.hpp says what they compute.

#include "base/KForm_Arrays.hpp"

namespace KForm::Details::Kernels::Host {

double dot(const Array<const double>& x, const Array<const double>& y);
Array<double> products(const Array<const double>& x, const Array<const double>& y);
Array<double> magnitudes(const Array<const double>& values);

}  // namespace KForm::Details::Kernels::Host
