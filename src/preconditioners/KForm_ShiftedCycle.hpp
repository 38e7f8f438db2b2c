#pragma once

// The complex cycle for a wave, A = K - W + iB. It runs on the *shifted* matrix
//
//   Z = A + i s shift W,
//
// where s = 1 or -1 is the sign of the losses. The shift damps the wave, so that a coarse level's error in
// the wavelength does not add up over the domain.
//
//   - Where the stand-in is made from a preconditioner's matrix P = K + W + iB, W is (P - A) / 2. Otherwise
//     W is a diagonal matrix on the lowest order, which follows from A: on gradients, A's real part is -W.
//   - Coarsening stops at the first level that does not resolve the wave, and that is solved directly.
//   - The gradients are corrected before and after the vector lanes. Their parts of Z have opposite signs, so
//     a correction of both at once can diverge.
//   - In a perfectly matched layer the coefficients have phases of either sign, and sweeps on the nodes
//     diverge. So the first coarse level of the lowest order is the last.

#include "preconditioners/KForm_ComplexLevels.hpp"

namespace KForm::Details {

struct Wave {
  const PairedMatrix& A;
  const PairedMatrix* P;  ///< Null if the stand-in is made from A.
  double shift;
};

/// The cycle is null if even the coarsest level resolves the wave, if a level has no complex smoother, or if
/// there is no direct solver. In the last case there is a note.
ComplexCycle shiftedCycle(const Wave& wave, const Input& input, const std::vector<BareLevel>& levels,
                          CycleShape shape);

}  // namespace KForm::Details
