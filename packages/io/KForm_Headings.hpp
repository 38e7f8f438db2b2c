#pragma once

// What the headings of a table of points say of its columns.

#include "io/KForm_Records.hpp"

namespace KForm::Details {

/// The lower-case letters with which a heading starts: "x" for "X (m)".
std::string keyOfHeading(const std::string& heading);

/// Whether it names a coordinate, as "easting", "pos_x" or "Height (m)" does.
bool namesCoordinate(const std::string& heading);

/// The columns headed x, y and perhaps z, in that order. Empty unless the first two are there.
std::vector<std::size_t> columnsHeadedXyz(const Fields& header);

std::optional<std::size_t> columnHeadedAsIds(const Fields& header);

}  // namespace KForm::Details
