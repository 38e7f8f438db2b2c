#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace KForm::Details {

struct IndexLists {
  std::vector<std::vector<long long>> lists;
  std::vector<long long> skippedLines;  ///< Titles, a header and remarks.
};

/// The whole numbers of each line, as in a list of links or of simplices.
IndexLists parseIndexLists(const std::string& name, std::string_view contents, std::size_t longest);

}  // namespace KForm::Details
