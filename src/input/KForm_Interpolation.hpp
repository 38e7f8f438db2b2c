#pragma once

// The input that AMS takes at any order: a gradient, and the interpolation of nodal vectors.

#include "input/KForm_Input.hpp"

namespace KForm::Details {

/// Whether there is an Interpolation, and nothing else says how the lowest order lies in A's space.
bool needsInterpolation(const UserData& data);

/// Gives the input its cochains from that pair. Those are the lowest order's if the pair shows it, and
/// otherwise the pair itself.
Input withInterpolation(Input input, const UserData& data);

/// Where derivatives give a lowest order's cochains, but nothing gives their geometry: takes that from the
/// Interpolation, which is onto the edges or onto A's unknowns. Returns whether it has.
bool addGeometryOfInterpolation(const System& A, const UserData& data, Cochains& cochains);

}  // namespace KForm::Details
