#pragma once

// Products of sparse matrices, lane by lane. A factor of one lane acts on all the lanes of the others.

#include "kernels/KForm_Sparse.hpp"

namespace KForm::Details::Kernels {

/// A B, where B has the given number of columns. A has one lane or as many as B.
Sparse multiply(const Sparse& A, const Sparse& B, int columns);

/// R A P, where P has the given number of columns. A has one lane or as many as R and P.
/// Unless P is wide, one row of R A exists at a time, and no intermediate matrix is stored.
Sparse multiply(const Sparse& R, const Sparse& A, const Sparse& P, int columns);

/// The entries of A B that lie on the pattern of B's first rows, for factors of one lane.
void multiplyOnPattern(const Sparse& A, const Sparse& B, int columns, const Array<double>& values);

}  // namespace KForm::Details::Kernels
