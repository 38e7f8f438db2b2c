#pragma once

// On rows of a few entries, a product spends its time on mispredicted branches at the ends of the rows. These
// kernels loop over the entries instead.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels::Host {

/// The row of each entry of a matrix of one lane. Empty if the rows are too long for that to pay.
Array<int> rowsOfEntries(const Sparse& A);

/// y += alpha A x.
void addByEntries(const Sparse& A, const Array<const int>& rows, const Array<const double>& x,
                  const Array<double>& y, double alpha);

/// y += alpha A^T x, on one thread.
void addTransposedByEntries(const Sparse& A, const Array<const int>& rows, const Array<const double>& x,
                            const Array<double>& y, double alpha);

}  // namespace KForm::Details::Kernels::Host
