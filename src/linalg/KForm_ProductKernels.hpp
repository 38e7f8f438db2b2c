#pragma once

// Products of sparse matrices, lane by lane. A factor of one lane acts on all the lanes of the others.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// A B, where B has the given number of columns. A has one lane or as many as B.
Sparse multiply(const Sparse& A, const Sparse& B, int columns);

/// R A P, where P has the given number of columns. A has one lane or as many as R and P.

Sparse multiply(const Sparse& R, const Sparse& A, const Sparse& P, int columns);

/// The entries of A B that lie on the pattern of B's first rows, for factors of one lane.
void multiplyOnPattern(const Sparse& A, const Sparse& B, int columns, const Array<double>& values);

/// A + B, for matrices with the same lanes and the given number of columns.
Sparse add(const Sparse& A, const Sparse& B, int columns);

/// The same, where row r of B is added to row targets[r] of A.
Sparse addRows(const Sparse& A, const Sparse& B, const Array<const int>& targets, int columns);

}  // namespace KForm::Details::Kernels
