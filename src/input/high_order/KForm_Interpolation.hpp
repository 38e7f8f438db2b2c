#pragma once

// The input that hypre's AMS and ADS take at any order: the derivatives of that order, and the interpolations
// of nodal vector fields.

#include "input/KForm_Input.hpp"

namespace KForm::Details {

/// Whether withInterpolation must make the cochains. There are no Orders and no Embedding then, and either a
/// Face interpolation, or an Interpolation beside anything but a D0 and a D1 of the lowest order.
bool needsInterpolation(const UserData& data);

/// Sets the input's cochains from the derivatives and the interpolations. They are of the lowest order if
/// whitneySpaceOf and, for faces, whitneyFacesOf recover that space. Otherwise they hold the matrices as
/// given.
Input withInterpolation(Input input, const UserData& data);

/// For lowest-order cochains with D0 and D1 but neither coordinates nor a null space: derives those from the
/// Interpolation, whose rows are the edges or A's unknowns. Returns whether it has added either.
bool addGeometryOfInterpolation(const System& A, const UserData& data, Cochains& cochains);

}  // namespace KForm::Details
