#pragma once

// Discrete k-form bases (Bell's thesis, section 5.1).

#include "complex/KForm_Complex.hpp"

namespace KForm::Details {

/// Whether the complex has coordinates with enough axes for forms of that degree.
bool hasFormBasis(const Complex& complex, int degree);

/// For each degree from 0 to `degree`, the integrals of the constant forms over the cells. The complex
/// must have coordinates. Each basis is scaled so that its largest entry is 1.
std::vector<Field> formBases(const Complex& complex, int degree);

/// The user's basis or, if there is none, the constant forms of A's degree. An error if neither can be had.
Field basisOf(const System& A, const Complex& complex);

/// A copy whose largest entry on any rank is 1.
Field normalised(const Field& field, const Comm& comm);

/// An axis is periodic if a few edges span nearly the whole mesh, and all the others are short. The
/// coordinates do not tell the period, but any that leaves the seam as wide as other cells serves.
Periods periodsOf(const Matrix& gradient, const Field& nodes);

}  // namespace KForm::Details
