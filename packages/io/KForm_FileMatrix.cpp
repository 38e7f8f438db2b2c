#include "io/KForm_FileMatrix.hpp"

#include <algorithm>
#include <climits>

#include "base/KForm_Text.hpp"
#include "io/KForm_InputFile.hpp"

namespace KForm::Details {

FileMatrix matrixOf(const std::string& name, const FileEntries& entries) {
  const long long size = std::max(entries.rows, entries.columns);
  if (size > INT_MAX - 2 ||
      static_cast<double>(size) > static_cast<double>(entries.real.size()) + inputLimits().emptyRows) {
    fail(name, " promises a matrix of ", entries.rows, " by ", entries.columns, " but holds ",
         entries.real.size(), " entries. Correct its sizes or indices, or raise --max-empty-rows.");
  }
  const auto rows = static_cast<int>(entries.rows);
  const auto columns = static_cast<int>(entries.columns);
  return {fromTriplets(rows, columns, entries.real),
          entries.imaginary.empty() ? HostMatrix() : fromTriplets(rows, columns, entries.imaginary)};
}

}  // namespace KForm::Details
