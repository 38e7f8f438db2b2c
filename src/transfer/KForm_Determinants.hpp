#pragma once

// Commuting prolongators from the determinants of a nodal one (Boonen, Deliége and Vandewalle).

#include "transfer/KForm_ComplexCoarsening.hpp"

namespace KForm::Details {

/// Throws unless the cells are simplices, as far as the derivatives tell (Remark 2.3).
void checkSimplicial(const Complex& complex);

/// The prolongators of equations 10, 15 and 17, and the derivatives of the coarse simplices that they imply.
/// What a nodal row lacks of the sum one goes to the ground, a coarse node that is not stored.
CoarseComplex determinantProlongators(const std::vector<Matrix>& D, const Matrix& nodal);

/// The prolongator of A's degree. The coarse complex has mass matrices if the fine one has.
CoarseLevel determinantLevel(const System& A, const Complex& complex, const Matrix& nodal);

/// The coarse system as D^T M D + M, from the coarse derivative and mass matrices (section 3).
SystemPtr factorisedSystem(const System& fine, const Transfer& transfer, const Complex& coarse,
                           KernelTolerance kernelTolerance);

}  // namespace KForm::Details
