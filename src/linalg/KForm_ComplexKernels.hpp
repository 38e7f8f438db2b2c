#pragma once

// Loops over complex matrices and vectors. KForm_Lanes.hpp gives their layout. A `width` counts both parts.

#include <complex>

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// Z += factor A, for an A with Z's width or a real one with half of it. Returns how many of A's nonzero
/// entries are missing in Z's pattern.
int addToComplex(std::complex<double> factor, const Sparse& A, const Numbering& columnsOfA, const Sparse& Z,
                 const Numbering& columnsOfZ);

/// The real parts (0) or the imaginary parts (1) of the records.
Array<double> partOf(const Array<const double>& values, int width, int part);

/// The same into an array of the caller's.
void copyPart(const Array<const double>& values, int width, int part, const Array<double>& result);

/// x += factor (real + i imaginary).
void addParts(std::complex<double> factor, const Array<const double>& real,
              const Array<const double>& imaginary, int width, const Array<double>& x);

/// Zeroes, lane by lane, the entries in the rows and columns whose flag is zero. The flags cover the ghosts.
void clearUnflagged(const Sparse& Z, const Array<const double>& flags, bool sparesDiagonal);

/// How many nonzero entries beside the diagonal lie in those rows and columns. Z has one lane.
int countUnflaggedCouplings(const Sparse& Z, const Array<const double>& flags);

/// 1 / z, and zero for zero.
Array<double> complexInverses(const Array<const double>& values, int width);

/// The real parts of z_ij / (sqrt(d_i) sqrt(d_j)). The diagonal d covers the ghosts.
Array<double> scaledRealParts(const Sparse& Z, const Array<const double>& diagonal);

}  // namespace KForm::Details::Kernels
