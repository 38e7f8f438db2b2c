#pragma once

// On short rows, Gauss-Seidel waits for the row before, and for the processor's wrong guesses of each row's
// length. Neither happens if consecutive rows are uncoupled and equally long.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// The rows in the order of a sweep. They move only within short windows of each block, so that the vectors
/// stay in the cache: first by a colouring, and then by how many later rows they are coupled to.
Array<int> colouredOrder(const Sparse& A, Blocks blocks);

}  // namespace KForm::Details::Kernels
