#pragma once

// Loops over a few long columns at once.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// A^T B over this rank's rows, column after column. It is for the host path.
std::vector<double> tiledInnerProducts(const Columns& A, const Columns& B);

/// Y = A C + beta Y, where Y and A do not overlap. With beta zero, Y is only written. It is for the host
/// path.
void tiledCombinations(const Columns& A, const Columns& C, double beta, const WritableColumns& Y);

/// Y = alpha A x + beta Y, where each of x's records holds a row of `width` columns. The width is 4 or 8, and
/// Y may have fewer columns. With beta zero, Y is only written.
void applyToRecords(const Sparse& A, const Array<const double>& x, int width, double alpha, double beta,
                    const WritableColumns& Y);

/// z = alpha x + beta y, where z may be x or y. A term whose factor is zero is not read.
void setSum(double alpha, const Array<const double>& x, double beta, const Array<const double>& y,
            const Array<double>& z);

/// i x, for a vector of a real form.
Array<double> timesImaginaryUnit(const Array<const double>& x);

}  // namespace KForm::Details::Kernels
