#pragma once

// Discrete k-form bases (Bell's thesis, section 5.1), and potentials that respect constrained rows.

#include "complex/KForm_Complex.hpp"

namespace KForm::Details {

/// For each degree from 0 to `degree`, the integrals of the constant forms over the cells. The complex
/// must have coordinates. Each basis is scaled so that its largest entry is 1.
std::vector<Field> formBases(const Complex& complex, int degree);

/// A copy whose largest entry on any rank is 1.
Field normalised(const Field& field, const Comm& comm);

/// D without the columns that reach a constrained row, so that its range is zero in those rows.
Matrix freePotentials(const Matrix& D, const Array<const double>& constrained);

}  // namespace KForm::Details
