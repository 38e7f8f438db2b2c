#pragma once

// Lines of a table as people save them, with quotes as in RFC 4180.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace KForm::Details {

using Fields = std::vector<std::string>;

/// A line, or several that a quoted field joins.
struct Record {
  long long number;  ///< Of its first line, from 1.
  std::string_view text;

  /// Whether it begins with #, % or a backquote.
  bool isRemark() const;
  /// A blank as the separator stands for any run of blanks and tabs. Empty fields at the end are dropped.
  Fields fields(char separator) const;
};

/// Those that hold more than separators.
std::vector<Record> recordsOf(const std::string& name, std::string_view contents);

/// A number with a decimal point or a decimal comma.
std::optional<double> numberIn(std::string field);

/// Whether at least half of the fields begin like a number. Such a line is no title and no header, however
/// damaged.
bool looksLikeData(const Fields& fields);

/// "Lines 1 and 5 were passed over." as a line, or nothing.
std::string describeSkipped(const std::vector<long long>& lines);

}  // namespace KForm::Details
