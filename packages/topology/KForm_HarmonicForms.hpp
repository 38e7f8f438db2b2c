#pragma once

// Harmonic forms from closed ones (the thesis's equations 7.16 and 7.17).

#include "topology/KForm_FormSolvers.hpp"

namespace KForm::Details {

/// So many forms share a solve. More would only take memory.
inline constexpr std::size_t formsInABlock = 8;

/// The Rayleigh quotient of one k-form for the Hodge Laplacian, scaled so that it is about 1 for a random
/// form.
double rayleighQuotient(const FormComplex& complex, int k, const MultiVector& form);

/// Takes from one form its parts along the first `count` columns of a basis that is orthonormal in the user's
/// metric.
void orthogonalise(const FormComplex& complex, int k, const MultiVector& basis, std::size_t count,
                   MultiVector& form);

/// Turns closed k-forms, of which no combination is exact, into an orthonormal basis of their harmonic parts.
HarmonicBasis harmonicBasisFrom(FormSolvers& solvers, int k, const Teuchos::RCP<MultiVector>& forms);

}  // namespace KForm::Details
