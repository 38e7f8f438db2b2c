#pragma once

// Where the mass vanishes, a basis function may lie in the null space, as the gradients among Nedelec's
// elements of the second kind do. Its row and column then hold only the rounding of the stiffness: the
// diagonal entry has any sign, and a_ij differs from a_ji in all digits. Such a *rounding row* is made empty.
//
// Size alone does not show one, since a soft material or a scaled unknown has small rows too. But a rounding
// row is often *unsound*, which no row of a semi-definite matrix can be, and the unsound rows show how large
// the rounding is. A sound row is emptied with them only if it is no larger than that, and if it has no
// strong coupling, a_ij^2 > storedRounding a_ii a_jj, to a row of ordinary size.
//
// If a code differentiates the basis before it multiplies, a rounding row is symmetric, with the square of
// the rounding on its diagonal. A alone cannot tell that from an unknown that is scaled by 1e-16. But such an
// unknown has as much larger a row in each derivative or interpolation onto the unknowns. Without that, the
// row counts as unsound.

#include <functional>
#include <optional>

#include "input/KForm_RealForm.hpp"
#include "input/KForm_UserData.hpp"

namespace KForm::Details {

/// For each derivative or interpolation onto the unknowns, the sums of the magnitudes in its rows. It may be
/// null, and is called only if A has small rows.
using RowWeights = std::function<std::vector<Array<double>>(const Space& unknowns)>;

/// Those of the user's matrices that fit the unknowns. The data must outlive the result.
RowWeights rowWeightsOf(const Context& context, const UserData& data);

/// A with zeros in its rounding rows and their columns, or A itself if it has none. `parts` is null unless A
/// is a real form. If A's diagonal entries are of like sizes, no other entry is read.
SystemPtr withoutRoundingRows(const SystemPtr& A, const PairedMatrix* parts, const RowWeights& weights = {});

/// The magnitudes of A's diagonal, raised where they are so small that the rounding of a neighbour's size
/// would look like asymmetry. The flags cover the ghosts. Empty if no entry is that small.
std::optional<Array<double>> diagonalAboveRounding(const System& A, const Array<const double>& isFixed);

}  // namespace KForm::Details
