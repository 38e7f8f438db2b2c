#pragma once

// Products of sparse matrices, lane by lane. A factor of one lane acts on all the lanes of the others.

#include <functional>

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// A B, where B has the given number of columns. A has one lane or as many as B.
Sparse multiply(const Context& context, const Sparse& A, const Sparse& B, int columns);

/// left^T A right, which has the given numbers of rows and columns. A has one lane or as many as the others.
/// Zeros may be dropped.
Sparse galerkinProduct(const Context& context, const Sparse& left, int rows, const Sparse& A,
                       const Sparse& right, int columns);

/// Given new values for B's entries, writes the entries of A B that lie on the pattern of B's first A.rows
/// rows.
using PatternProduct = std::function<void(const Array<const double>& values, const Array<double>& product)>;

/// Prepares a PatternProduct for factors of one lane. B has the given number of columns.
PatternProduct productOnPattern(const Context& context, const Sparse& A, const Sparse& B, int columns);

/// A + B, for matrices with the same lanes and the given number of columns.
Sparse add(const Context& context, const Sparse& A, const Sparse& B, int columns);

/// A with row r of B added to its row targets[r].
Sparse addRows(const Context& context, const Sparse& A, const Sparse& B, const Array<const int>& targets,
               int columns);

}  // namespace KForm::Details::Kernels
