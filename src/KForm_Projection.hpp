#pragma once

/// \file
/// For eigenproblems, K x = lambda M x.

#include <Teuchos_ParameterList.hpp>

#include "base/KForm_Types.hpp"

namespace KForm {

/// The projection onto divergence-free fields:
///
///   x -= D (D^T M D)^+ D^T M x,
///
/// where M is the mass matrix, and D holds the gradients that lie in the null space of the stiffness matrix
/// K. For a system on faces, D holds the curls. Harmonic fields stay.
///
/// The parameters hold the user data, as for createPreconditioner. Each column that the operator is applied
/// to costs one solve with D^T M D, to the given tolerance. Call this function and the operator's apply on
/// all ranks.
Teuchos::RCP<Operator> createDivergenceFreeProjection(const Teuchos::RCP<const Operator>& K,
                                                      const Teuchos::RCP<const Operator>& M,
                                                      const Teuchos::ParameterList& parameters,
                                                      double tolerance = 1e-12);

}  // namespace KForm
