#pragma once

// Arithmetic on complex vectors, which hold the real and the imaginary part of each unknown side by side.

#include <complex>
#include <vector>

#include "base/KForm_Arrays.hpp"

namespace KForm::Details::Kernels {

/// The inner products of each of the vectors, conjugated, with x; and then those with y. The host waits once
/// for all of them. `work` stays with the caller, and grows as needed.
std::vector<std::complex<double>> innerProducts(const Context& context,
                                                const std::vector<Array<double>>& vectors,
                                                const Array<const double>& x, const Array<const double>& y,
                                                Array<double>& work);

/// y += the sum of factors[i] times vectors[i].
void addCombination(const std::vector<std::complex<double>>& factors,
                    const std::vector<Array<double>>& vectors, const Array<double>& y);

}  // namespace KForm::Details::Kernels
