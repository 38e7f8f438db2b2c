#pragma once

// Preconditioners that are linear over the complex numbers, for KForm's own GMRES.

#include "input/KForm_Input.hpp"
#include "linalg/KForm_Application.hpp"

namespace KForm::Details {

/// The matrix that a Krylov method solves. Another may stand for it in the hierarchy.
struct SolvedMatrix {
  SystemPtr system;                            ///< As the user gave it.
  std::shared_ptr<const PairedMatrix> paired;  ///< Its two parts if it is a real form, and otherwise null.
  OperatorPtr product;                         ///< The faster of those two.
};

/// The cycle of a real system on both parts of a complex vector at once.
OperatorPtr pairedCycle(const OperatorPtr& cycle, const MapPtr& realForm);

/// The preconditioner for waves on edges, K - w^2 M + iB. The cycle on K + w^2 M + B gives the gradients the
/// wrong sign, which would put eigenvalues on both sides of zero. So they get a nodal cycle of their own
/// before and after it, with the phase that A has on each. `input` is that of the cycle.
OperatorPtr waveCycle(const SolvedMatrix& A, const Input& input, const OperatorPtr& cycle);

}  // namespace KForm::Details
