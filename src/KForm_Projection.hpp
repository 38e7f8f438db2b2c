#pragma once

/// \file
/// For eigenproblems, K x = lambda M x.

#include <Teuchos_ParameterList.hpp>

#include "base/KForm_Types.hpp"

namespace KForm {

/// The projection onto divergence-free fields: it takes away the gradients that lie in the kernel of the
/// stiffness matrix K, orthogonally in the inner product of the mass matrix M. For a system on faces it takes
/// away the curls. Harmonic fields stay.
///
/// The parameters hold the user data, as for createPreconditioner. Each column that the operator is applied
/// to costs one solve for the potentials, to the given tolerance. Call both on all ranks.
Teuchos::RCP<Operator> createDivergenceFreeProjection(const Teuchos::RCP<const Operator>& K,
                                                      const Teuchos::RCP<const Operator>& M,
                                                      const Teuchos::ParameterList& parameters,
                                                      double tolerance = 1e-12);

}  // namespace KForm
