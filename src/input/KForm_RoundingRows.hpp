#pragma once

// Where the mass vanishes, a basis function may lie in the null space, as the gradients among Nedelec's
// elements of the second kind do. Its row and column then hold only the rounding of the stiffness: the
// diagonal entry has any sign, and a_ij differs from a_ji in all digits. Such a *rounding row* is made empty.
//
// Size alone does not show one, since a soft material or a scaled unknown has small rows too. But a rounding
// row is often *unsound*, which no row of a semi-definite matrix can be, and the unsound rows show how large
// the rounding is. A sound row is emptied with them only if it is no larger than that, and if it has no
// strong coupling, a_ij^2 > storedRounding a_ii a_jj, to a row of ordinary size.

#include <optional>

#include "input/KForm_RealForm.hpp"

namespace KForm::Details {

/// A with zeros in its rounding rows and their columns, or A itself if it has none. `parts` is null unless A
/// is a real form. If A's diagonal entries are of like sizes, no other entry is read.
SystemPtr withoutRoundingRows(const SystemPtr& A, const PairedMatrix* parts);

/// The magnitudes of A's diagonal, raised where they are so small that the rounding of a neighbour's size
/// would look like asymmetry. The flags cover the ghosts. Empty if no entry is that small.
std::optional<Array<double>> diagonalAboveRounding(const System& A, const Array<const double>& isFixed);

}  // namespace KForm::Details
