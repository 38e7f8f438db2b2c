#pragma once

// Dense complex matrices of a few dozen rows. Teuchos has no complex LAPACK in a Trilinos without complex
// scalars.

#include <complex>
#include <vector>

namespace KForm::Details {

using Coefficients = std::vector<std::complex<double>>;

/// A matrix as a list of its columns.
using CoefficientColumns = std::vector<Coefficients>;

/// Q^H x. Entries that x lacks at its end count as zeros.
Coefficients adjointTimes(const CoefficientColumns& Q, const Coefficients& x);

/// A x, for an A with at least one column.
Coefficients times(const CoefficientColumns& A, const Coefficients& x);

/// The first steps of a QR factorisation with column pivoting.
struct LeadingColumns {
  std::vector<std::size_t> chosen;
  CoefficientColumns Q;  ///< Orthonormal. Its first k columns span the first k that were chosen.
};

/// Takes the column that is furthest from the span so far, until there are `most` or none is further than
/// `least`.
LeadingColumns leadingColumns(CoefficientColumns A, std::size_t most, double least);

/// The least-squares solution of A y = b on the leading columns that are further apart than `least`. It is
/// zero for the others.
Coefficients solvedOnLeadingColumns(const CoefficientColumns& A, const Coefficients& b, double least);

/// Orthonormal columns with the span of Q's, of which column j is zero above row j.
CoefficientColumns lowerTrapezoidal(CoefficientColumns Q);

}  // namespace KForm::Details
