#pragma once

// The one way from a matrix to a preconditioner. Every entry point takes the same three steps:
//
//   1. The matrix and the user's data are checked, and any factors of the rows are undone.
//   2. A Multigrid is set up on the input's real, definite system.
//   3. An unsymmetric or complex system, a wave and row factors each get a wrapper around that cycle.
//
// setFinestLevel stops after the first step, and leaves the second to the application's MueLu.

#include "input/KForm_NormalForm.hpp"
#include "linalg/KForm_VectorCheck.hpp"
#include "preconditioners/KForm_Multigrid.hpp"
#include "preconditioners/KForm_WaveCycle.hpp"

namespace KForm::Details {

/// Step 1, from checked settings, for a caller that takes the matrix as it is.
Input inputOf(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& settings);

/// Step 1 with the row factors undone; see Input::factors.
Input normalisedInputOf(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& settings);

struct BuiltCycle {
  /// Beside a preconditioner's matrix, its `original` and `given` are still A's.
  Input input;
  NormalForm form;  ///< Of A. Its member `real` is set only beside a preconditioner's matrix.
  bool hasPreconditionerMatrix = false;
  std::shared_ptr<const Multigrid> multigrid;
  OperatorPtr cycle;  ///< The multigrid's, with the skew part of an unsymmetric matrix taken in.
  ComplexSymmetry symmetry = ComplexSymmetry::None;  ///< Of a complex system.
};

/// Steps 1 and 2, on P, on the matrix that "Wave mass" gives, or else on A. `before` is the cycle of an
/// earlier matrix with the same pattern and settings, or null.
BuiltCycle buildCycle(const CrsMatrixPtr& A, const CrsMatrixPtr& P, const Teuchos::ParameterList& settings,
                      const Multigrid* before);

/// Whether the system counts as a wave: "problem: indefinite" or "Wave mass" is given, or the set-up has
/// found the matrix indefinite.
bool isWave(const BuiltCycle& built, const Teuchos::ParameterList& settings);

/// Step 3 for an application's Krylov method, which works in real numbers.
std::shared_ptr<const CheckedOperator> forApplication(const BuiltCycle& built,
                                                      const Teuchos::ParameterList& settings);

/// The transpose of a real system's cycle, times the row factors.
OperatorPtr transposedCycle(const BuiltCycle& built, const std::optional<RowFactors>& factors);

/// Step 3 for KForm's solver, which works in complex numbers on a real form. With `correctsGradients`, which
/// is for GMRES on a wave, an edge system without a complex cycle gets waveCycle. A is the matrix without its
/// row factors.
OperatorPtr forSolver(const BuiltCycle& built, const SolvedMatrix& A, bool correctsGradients);

}  // namespace KForm::Details
