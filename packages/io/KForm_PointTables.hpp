#pragma once

// Tables of points as people save them: separated by commas, semicolons, tabs or blanks, under a title or a
// header.

#include <string>
#include <string_view>

#include "io/KForm_HostMatrices.hpp"

namespace KForm::Details {

struct PointTable {
  Table points;                              ///< With two or three columns.
  std::vector<std::string> names;            ///< From the id column, or the numbers of the rows from 0.
  std::vector<int> columns = {};             ///< Those of the coordinates, from 1.
  int idColumn = 0;                          ///< From 1, or 0 if there is none.
  std::vector<long long> skippedLines = {};  ///< Titles, the header and remarks.
};

/// `chosen` names the coordinates' columns by their headings, or by their numbers from 1. Without it, a table
/// that could mean two things is an error. A constant third coordinate is dropped.
PointTable parsePoints(const std::string& name, std::string_view contents,
                       const std::vector<std::string>& chosen = {});

}  // namespace KForm::Details
