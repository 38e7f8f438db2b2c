#pragma once

// On short rows, Gauss-Seidel stalls on the result of the previous row, and on mispredicted branches at the
// end of each row. Neither happens if consecutive rows are uncoupled and equally long.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// The rows in the order of a sweep. Each block is cut into short windows, and rows move only within their
/// window, so that the vectors stay in the cache. A window is sorted by a greedy colouring, and then by the
/// number of later rows that a row is coupled to.
Array<int> colouredOrder(const Sparse& A, Blocks blocks);

}  // namespace KForm::Details::Kernels
