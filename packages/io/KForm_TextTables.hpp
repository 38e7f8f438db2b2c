#pragma once

// Tables as people save them: separated by commas, semicolons, tabs or blanks, under a title or a header.

#include <string>
#include <string_view>

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

struct PointTable {
  Table points;                    ///< With two or three columns.
  std::vector<std::string> names;  ///< From the id column, or the numbers of the rows from 0.
};

/// Columns headed x, y and z are the coordinates. Otherwise the numeric ones are, except a first one that
/// holds ids. A constant third coordinate is dropped.
PointTable parsePoints(const std::string& name, std::string_view contents);

/// The whole numbers of each line, as in a list of links or of simplices. Lines before the first such are
/// skipped.
std::vector<std::vector<long long>> parseIndexLists(const std::string& name, std::string_view contents,
                                                    std::size_t longest);

}  // namespace KForm::Details
