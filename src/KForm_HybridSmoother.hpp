#pragma once

#include <Ifpack2_Preconditioner.hpp>

#include "base/KForm_Types.hpp"

namespace KForm {

/// Hiptmair's hybrid smoother for a form of any degree, as an Ifpack2 preconditioner: call initialize and
/// compute before apply. It takes "user data" and "form degree" as createPreconditioner does, and the
/// parameters of the factory KFormHybridSmoother, here with the full form as the default.
///
/// The full form smooths A x = b, then D^T A D y = D^T (b - A x) with x += D y, and then A x = b again. D is
/// the derivative onto A's unknowns.
///
/// apply runs the pass that comes before a coarse correction and, transposed, the one after it. With
/// symmetric inner smoothers the full form is symmetric. apply allocates only when the number of vectors
/// changes.
Teuchos::RCP<Ifpack2::Preconditioner<>> createHybridSmoother(const Teuchos::RCP<const CrsMatrix>& A,
                                                             const Teuchos::ParameterList& parameters);

}  // namespace KForm
