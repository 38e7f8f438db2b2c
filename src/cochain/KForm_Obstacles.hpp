#pragma once

// An *obstacle* is a small, separate part of the essential boundary, such as a conducting post. A constant
// field violates the boundary condition on it. Cut off there, the field has a large curl at each obstacle, so
// among many obstacles the nodal vectors no longer hold the smooth fields.
//
// With all nodes of an obstacle moved to their centre, its edges and faces have no length and no area. The
// constant forms of that mesh are closed, and they vanish on the obstacles.

#include "cochain/KForm_Cochains.hpp"

namespace KForm::Details {

/// As boundaryParts for a gradient, where `constrained` flags the cells of the cochains' degree.
std::optional<Matrix> boundaryParts(const Cochains& cochains, const Array<const double>& constrained);

/// The coordinates with each obstacle among those parts shrunk to a point. Empty if there are few, or if the
/// mesh is periodic.
std::optional<Field> withObstaclesShrunk(const Matrix& parts, const Matrix& gradient,
                                         const Field& coordinates);

}  // namespace KForm::Details
