#pragma once

// Arithmetic on a rank's part of vectors, and their products with matrices. These call KokkosKernels, with
// three exceptions: matrices of several lanes, operations with a faster loop for a CPU in `host`, and
// products on the device path, where KokkosKernels' spmv would have cuSPARSE analyse the matrix in every
// call.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Vectors {

double dot(const Array<const double>& x, const Array<const double>& y);

void scale(const Array<double>& values, double factor);

/// y = alpha x + beta y.
void update(double alpha, const Array<const double>& x, double beta, const Array<double>& y);

/// x times y, element by element.
Array<double> products(const Array<const double>& x, const Array<const double>& y);

Array<double> magnitudes(const Array<const double>& values);
/// The same pattern with the magnitudes of the values.
Sparse magnitudes(const Sparse& A);

/// y = alpha A x + beta y. With beta zero, y is only written.
void apply(const Context& context, const Sparse& A, const Array<const double>& x, const Array<double>& y,
           double alpha, double beta);

/// r = b - A x, where b may be r.
void residual(const Context& context, const Sparse& A, const Array<const double>& b,
              const Array<const double>& x, const Array<double>& r);

/// y += alpha A^T x, for a matrix of one lane.
void addTransposed(const Context& context, const Sparse& A, const Array<const double>& x,
                   const Array<double>& y, double alpha);

}  // namespace KForm::Details::Vectors
