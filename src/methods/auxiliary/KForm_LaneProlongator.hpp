#pragma once

// The prolongator from the auxiliary nodal spaces of Hiptmair and Xu to k-forms. Each space is a "lane": one
// of several scalar problems that share a sparsity pattern. With B_k the basis of constant k-forms:
//
//   vector lane l:      Pi_k^l(cell, node) = B_k(cell, l) / (number of the cell's nodes)
//   potential lane l:   D_{k-1} Pi_{k-1}^l, which is D_0 for k = 1
//
// So the vector lanes spread the basis over a nodal partition of unity (Bell's thesis, Figure 5.10). For
// edges, the user's Nullspace may replace B_1, and the user's interpolation may replace Pi_1.
// KForm_Obstacles.hpp says how B_k changes beside small conductors, and KForm_Tubes.hpp how the lanes of
// faces change beside tubes.

#include "cochain/KForm_Cochains.hpp"
#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// Whether the complex has what the lanes need: coordinates, an interpolation or, for edges, a Nullspace of
/// fewer than maxLanes columns.
bool supportsLanes(const Cochains& cochains);

/// The transfer between A and its lanes. The prolongator is zero in A's constrained rows. `damping` is the
/// weight of the vector lanes' correction; see LaneRoles.
TransferPtr laneTransfer(const System& A, const Cochains& cochains, double damping = 1);

}  // namespace KForm::Details
