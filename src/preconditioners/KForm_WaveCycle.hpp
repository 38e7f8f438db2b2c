#pragma once

// The wrappers that KForm's solver puts around the cycle. On a real form they are linear over the complex
// numbers, as complex GMRES requires.

#include "input/KForm_Input.hpp"
#include "linalg/KForm_Application.hpp"

namespace KForm::Details {

/// The matrix that the Krylov method solves. The hierarchy may have been built from another one.
struct SolvedMatrix {
  SystemPtr system;                            ///< As the user gave it.
  std::shared_ptr<const PairedMatrix> paired;  ///< K and B if it is a real form, and otherwise null.
  OperatorPtr product;                         ///< Applies the matrix, through `paired` if that is set.
};

/// The cycle of a real system on both parts of a complex vector at once.
OperatorPtr pairedCycle(const OperatorPtr& cycle, const MapPtr& realForm);

/// The preconditioner for waves on edges, A = K - w^2 M + iB. The cycle C is built on K + w^2 M + B. On the
/// gradients it has the wrong sign, which would put eigenvalues on both sides of zero. So the gradients get a
/// correction N of their own, before and after C:
///
///   x = N b,   x += C (b - A x),   x += N (b - A x).
///
/// N = G C_G Phi G^T, where G is the gradient, and C_G is a nodal cycle on G^T (K + w^2 M + B) G. The
/// diagonal matrix Phi holds conj(z) / |z| for each diagonal entry z of G^T A G. `input` is the input of C.
OperatorPtr waveCycle(const SolvedMatrix& A, const Input& input, const OperatorPtr& cycle);

}  // namespace KForm::Details
