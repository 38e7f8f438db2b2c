#pragma once

// Complex numbers of modulus 1, each stored as its real and its imaginary part.

#include "base/KForm_Arrays.hpp"

namespace KForm::Details::Kernels {

/// The pairs conj(z) / |z| for z = real + i imaginary, and zero where z is.
Array<double> inversePhases(const Array<const double>& real, const Array<const double>& imaginary);

/// Multiplies the numbers real + i imaginary by the pairs. Without imaginary parts, by their real parts.
void rotate(const Array<const double>& pairs, const Array<double>& real, const Array<double>& imaginary);

}  // namespace KForm::Details::Kernels
