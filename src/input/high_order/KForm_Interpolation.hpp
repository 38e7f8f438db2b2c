#pragma once

// The input that hypre's AMS takes at any order: a gradient, and the interpolation of nodal vector fields.

#include "input/KForm_Input.hpp"

namespace KForm::Details {

/// Whether the cochains must come from the Interpolation: it is given, there are no Orders and no Embedding,
/// and there is a High-order gradient or no D1.
bool needsInterpolation(const UserData& data);

/// Sets the input's cochains from the gradient and the Interpolation. They are of the lowest order if
/// whitneySpaceOf recovers that space. Otherwise they hold the two matrices as given.
Input withInterpolation(Input input, const UserData& data);

/// For lowest-order cochains with D0 and D1 but neither coordinates nor a null space: derives those from the
/// Interpolation, whose rows are the edges or A's unknowns. Returns whether it has added either.
bool addGeometryOfInterpolation(const System& A, const UserData& data, Cochains& cochains);

}  // namespace KForm::Details
