#pragma once

/// \file
/// Eigenmodes: K x = lambda M x.

#include "KForm_Solver.hpp"

namespace KForm {

/// What findModes has found. All but the vectors' rows is the same on all ranks.
struct Modes {
  std::vector<double> values;  ///< In rising order. A multiple one is repeated.
  /// A column for each value, on K's range map. They are orthonormal under M, and zero in the constrained
  /// rows.
  Teuchos::RCP<MultiVector> vectors;
  /// For each mode, |K x - lambda M x| / |lambda M x| in the 2-norm of the rows that are not constrained.
  std::vector<double> residuals;
  /// The fields with the eigenvalue zero that are no gradients, as between two conductors. They are not among
  /// the modes.
  int staticFields = 0;
  /// Its residual is the largest of those above, and it has no backward error. Without convergence, the modes
  /// are the best that were reached.
  Outcome outcome;
};

/// Finds the lowest modes, or those nearest to a target. K is a stiffness matrix on nodes, edges or faces,
/// without a mass term, and M is a positive definite mass matrix. Both are symmetric, or the real forms of
/// Hermitian matrices. Then each complex mode is returned once. No gradient and no constrained row is among
/// the modes.
///
/// It takes the parameters and the user data of createPreconditioner, and the parameters that begin with
/// "modes:". Call it on all ranks. It throws KForm::Error for bad input.
Modes findModes(const Teuchos::RCP<const Operator>& K, const Teuchos::RCP<const Operator>& M,
                const Teuchos::ParameterList& parameters = {});

namespace Details {
/// As findModes. It calls any monitor after each iteration, and also returns the outcome's text as a Message.
Modes findModesWithTerms(const Teuchos::RCP<const Operator>& K, const Teuchos::RCP<const Operator>& M,
                         const Teuchos::ParameterList& parameters,
                         const std::function<void(int, double)>& monitor, Message& message);
}  // namespace Details

}  // namespace KForm
