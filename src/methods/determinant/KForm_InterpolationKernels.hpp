#pragma once

// Direct interpolation from an independent set of nodes.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// 1 for each node that has a neighbour, but no earlier one in its block that is coarse. Neighbours are
/// joined by a negative entry.
Array<double> coarseNodes(const Sparse& A, Blocks blocks);

/// The same for all rows at once, in the order of random priorities.
Array<double> coarseNodesByPriority(const Sparse& A);

/// Direct interpolation from the coarse neighbours, in A's own columns. The flags cover the ghosts.
Sparse directInterpolation(const Sparse& A, const Array<const double>& isCoarse);

}  // namespace KForm::Details::Kernels
