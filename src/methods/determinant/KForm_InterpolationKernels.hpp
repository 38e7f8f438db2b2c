#pragma once

// Direct interpolation from an independent set of nodes.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// 1 for each coarse node, and 0 for the others. Nodes i and j are neighbours if a_ij < 0. A node is coarse
/// if it has a neighbour, and no earlier neighbour in its block of rows is coarse.
Array<double> coarseNodes(const Sparse& A, Blocks blocks);

/// The rule of coarseNodes, in parallel over all of a rank's rows. Pseudo-random priorities decide which node
/// is earlier.
Array<double> coarseNodesByPriority(const Sparse& A);

/// The interpolation weights, in A's own column numbering. A coarse node i has P_ii = 1. Any other node
/// interpolates from the set C of its coarse neighbours:
///
///   P_ij = -(negative / positive) a_ij / (sum of a_ik over k in C)   for j in C.
///
/// `negative` and `positive` are the sums of row i's negative and positive entries, the diagonal included.
/// `isCoarse` includes the ghosts.
Sparse directInterpolation(const Sparse& A, const Array<const double>& isCoarse);

}  // namespace KForm::Details::Kernels
