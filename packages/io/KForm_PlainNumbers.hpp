#pragma once

// Lines of numbers as MATLAB, Octave and NumPy write them, between blanks, commas or semicolons.

#include <string_view>

#include "io/KForm_FileMatrix.hpp"

namespace KForm::Details {

/// A dense table if one is wanted. Otherwise each line has a row, a column and a value, with its imaginary
/// part if that is complex. Indices count from 1, unless one is 0. Octave's header overrides the wish, and
/// gives the sizes.
FileMatrix parsePlainNumbers(const std::string& name, std::string_view contents, bool wantsTable);

}  // namespace KForm::Details
