#pragma once

// Complex matrices and vectors. A vector holds the real and the imaginary part of each unknown side by side.

#include <complex>
#include <vector>

#include "kernels/KForm_Sparse.hpp"

namespace KForm::Details::Kernels {

/// Rows 2 i + `part` of a real form: K for 0, and B for 1. `columns` has the new number of each column that
/// holds a real part, and -1 for the others.
Sparse partOfRealForm(const Sparse& whole, int part, const Array<const int>& columns);

/// y = alpha (K + i B) x + beta y. Both matrices number their columns alike. With beta zero, y is only
/// written.
void applyPairs(const Sparse& K, const Sparse& B, const Array<const double>& x, const Array<double>& y,
                double alpha, double beta);

/// How many rows have a principal minor of order 1 or 2 that is negative beyond the rounding of a matrix with
/// the diagonal `scales`. Both arrays cover the ghosts.
int countIndefiniteRows(const Sparse& A, const Array<const double>& diagonal,
                        const Array<const double>& scales);

/// Gives each row whose diagonal entry is negative the sum of its magnitudes there.
void makeNegativeRowsDominant(const Sparse& A);

/// The pairs conj(z) / |z| for z = real + i imaginary, and zero where z is.
Array<double> inversePhases(const Array<const double>& real, const Array<const double>& imaginary);

/// Multiplies the numbers real + i imaginary by the pairs. Without imaginary parts, by their real parts.
void rotate(const Array<const double>& pairs, const Array<double>& real, const Array<double>& imaginary);

/// The inner products of v, conjugated, with x and with y.
std::pair<std::complex<double>, std::complex<double>> innerProducts(const Array<const double>& v,
                                                                    const Array<const double>& x,
                                                                    const Array<const double>& y);

/// y += the sum of factors[i] times vectors[i].
void addCombination(const std::vector<std::complex<double>>& factors,
                    const std::vector<Array<double>>& vectors, const Array<double>& y);

}  // namespace KForm::Details::Kernels
