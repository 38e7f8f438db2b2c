#pragma once

// Commuting prolongators from the minors of a nodal prolongator P_0 (Boonen, Deliege and Vandewalle,
// "Differential geometry and multigrid for the div-grad, curl-curl and grad-div equations"). For a fine
// k-simplex with nodes i_0, ..., i_k and a coarse one with nodes I_0, ..., I_k,
//
//   P_k(fine, coarse) = det [P_0(i_a, I_b)],   a, b = 0, ..., k.
//
// If P_0's rows sum to one, then D_k P_k = P_{k+1} coarseD_k.

#include "cochain/KForm_Coarsening.hpp"

namespace KForm::Details {

/// Throws unless the cells are simplices, as far as the derivatives tell (Remark 2.3).
void checkSimplicial(const Cochains& cochains);

/// The prolongators of all degrees (equations 10, 15 and 17), and the coarse derivatives. The coarse
/// simplices are those with a nonzero minor, and their facets. If a row of `nodal` does not sum to one,
/// 1 - sum is its weight on the "ground", an extra coarse node that stands for the essential boundary and is
/// not stored.
CoarseCochains determinantProlongators(const std::vector<Matrix>& D, const Matrix& nodal);

/// One level: the prolongator of A's degree, and the coarse complex. Each fine mass matrix M_k gives a coarse
/// one, P_k^T M_k P_k.
CoarseLevel determinantLevel(const System& A, const Cochains& cochains, const Matrix& nodal);

}  // namespace KForm::Details
