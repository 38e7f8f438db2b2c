#pragma once

// Discrete k-form bases (Bell's thesis, section 5.1), and potentials that respect constrained rows.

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

/// D without the columns that reach a constrained row, so that its range is zero in those rows.
Matrix freePotentials(const Matrix& D, const Array<const double>& constrained);

/// The columns of the derivative onto A's unknowns that lie in A's kernel as far as rounding can tell: the
/// potentials where the mass vanishes. The other columns are empty.
Matrix masslessPotentials(const System& A, const Matrix& D);

/// Whether over a tenth of the mesh is of long, thin cells with triangles for faces. Their smooth errors are
/// combinations of edges, which no point smoother damps.
bool hasNeedles(const Complex& complex);

}  // namespace KForm::Details
