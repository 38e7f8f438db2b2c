#pragma once

// Finds positive s with s_i a_ij = s_j a_ji. Plain finite differences need such scales: they divide each
// equation by its cell's volume.
//
// Along any spanning tree of A's graph, s_j = s_i a_ij / a_ji. Weak entries may be mostly rounding, so the
// tree is that of the strongest links. Boruvka's algorithm grows it in a logarithmic number of rounds:
//
//   1. Each row belongs to a group, which is labelled by its root row, and has a scale relative to that root.
//   2. Each group finds its strongest link to another, and hangs its root below the other's.
//   3. Pointer jumping gives every row its new root, and its scale relative to that.

#include <optional>

#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

/// The only scales that can make A symmetric, with 1 as the least of each connected part. The caller must
/// test whether they do. Empty if they span more than double precision resolves: convection along a line
/// has such scales, which grow exponentially. They are the same on any number of ranks, up to rounding.
std::optional<Array<double>> symmetrisingScales(const Matrix& A);

}  // namespace KForm::Details
