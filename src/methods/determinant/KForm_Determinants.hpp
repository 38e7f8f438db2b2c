#pragma once

// Commuting prolongators from the determinants of a nodal one (Boonen, Deliége and Vandewalle).

#include "cochain/KForm_Coarsening.hpp"

namespace KForm::Details {

/// Throws unless the cells are simplices, as far as the derivatives tell (Remark 2.3).
void checkSimplicial(const Cochains& cochains);

/// The prolongators of equations 10, 15 and 17, and the derivatives of the coarse simplices that they imply.
/// What a nodal row lacks of the sum one goes to the ground, a coarse node that is not stored.
CoarseCochains determinantProlongators(const std::vector<Matrix>& D, const Matrix& nodal);

/// The prolongator of A's degree. The coarse complex has mass matrices if the fine one has.
CoarseLevel determinantLevel(const System& A, const Cochains& cochains, const Matrix& nodal);

}  // namespace KForm::Details
