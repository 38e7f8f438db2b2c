#pragma once

#include <vector>

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// Joins the vertex patches of chosen nodes into subdomains for exact solves. `patches` has a row for each
/// row of A and a column for each node. Only the columns of the chosen nodes have entries.
///
/// Each connected set of patches becomes one subdomain on one rank. A set that is too large for one rank is
/// cut along the borders of the ranks. A set whose factorisation would take over `budget` multiplications for
/// each of A's entries is bisected. The pieces overlap.
///
/// The result has a matrix for each colour, which selects the rows of this rank's subdomains of that colour.
/// A couples no two subdomains of one colour, on any ranks.
std::vector<Matrix> subdomainsByColour(const System& A, const Matrix& patches, const Field& coordinates,
                                       double budget);

}  // namespace KForm::Details
