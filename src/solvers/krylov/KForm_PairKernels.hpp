#pragma once

// Arithmetic on complex vectors, which hold the real and the imaginary part of each unknown side by side.

#include <array>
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

/// The two parts of the sum of x_i y_i, and the sum of the magnitudes of its terms' parts.
std::array<double, 3> bilinearSums(const Context& context, const Array<const double>& x,
                                   const Array<const double>& y);

/// y = a - b + beta y. An empty b counts as zero.
void addToMultiple(const Array<const double>& a, const Array<const double>& b, std::complex<double> beta,
                   const Array<double>& y);

/// x += alpha p, and r -= alpha Ap.
void moveAlong(std::complex<double> alpha, const Array<const double>& p, const Array<const double>& Ap,
               const Array<double>& x, const Array<double>& r);

}  // namespace KForm::Details::Kernels
