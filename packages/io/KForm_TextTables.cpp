#include "io/KForm_TextTables.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

using Fields = std::vector<std::string>;

struct TextLine {
  long long number;
  std::string_view text;
};

/// The lines that hold more than separators.
std::vector<TextLine> filledLines(std::string_view contents) {
  std::vector<TextLine> lines;
  Scanner scanner("", contents);
  for (long long number = 1; scanner.remaining() > 0; ++number) {
    const auto line = scanner.restOfLine();
    if (line.find_first_not_of(" \t,;|\"\x1A") != std::string_view::npos) lines.push_back({number, line});
  }
  return lines;
}

bool isRemark(const TextLine& line) {
  return std::string_view("#%`").find(line.text[line.text.find_first_not_of(" \t")]) !=
         std::string_view::npos;
}

std::string trimmed(std::string field) {
  field.erase(0, field.find_first_not_of(" \t"));
  field.erase(field.find_last_not_of(" \t") + 1);
  return field;
}

/// A blank as the separator stands for any run of blanks and tabs.
Fields fieldsOf(std::string_view line, char separator) {
  Fields fields(1);
  bool isQuoted = false;
  for (const char c : line) {
    if (c == '"') {
      isQuoted = !isQuoted;
    } else if (isQuoted || (c != separator && (separator != ' ' || c != '\t'))) {
      fields.back() += c;
    } else if (separator != ' ' || !fields.back().empty()) {
      fields.emplace_back();
    }
  }
  for (auto& field : fields) field = trimmed(std::move(field));
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

std::optional<double> numberIn(std::string field) {
  if (field.find('.') == std::string::npos) std::replace(field.begin(), field.end(), ',', '.');
  return toReal(field);
}

std::vector<std::size_t> numericColumns(const Fields& fields) {
  std::vector<std::size_t> columns;
  for (std::size_t c = 0; c < fields.size(); ++c) {
    if (numberIn(fields[c])) columns.push_back(c);
  }
  return columns;
}

struct Dialect {
  char separator = ' ';
  std::vector<std::size_t> numeric;  ///< The columns that hold numbers in most rows.
};

/// The separator that gives the most lines the same two or more numbers, and leaves the least else in them.
Dialect dialectOf(const std::vector<TextLine>& lines) {
  Dialect best;
  int bestScore = 0;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    std::map<std::vector<std::size_t>, int> scores;
    for (std::size_t i = 0; i < lines.size(); i += 1 + lines.size() / 200) {
      const Fields fields = fieldsOf(lines[i].text, separator);
      const auto numeric = numericColumns(fields);
      if (numeric.size() < 2 || isRemark(lines[i])) continue;
      const int score = scores[numeric] += numeric.size() == fields.size() ? 3 : 2;
      if (score > bestScore) best = {separator, numeric};
      bestScore = std::max(bestScore, score);
    }
  }
  return best;
}

/// The lower-case letters with which a heading starts: "x" for "X (m)".
std::string keyOfHeading(const std::string& heading) {
  const std::string key = lowerCase(heading);
  const auto begin = std::min(key.find_first_not_of("#% '"), key.size());
  return key.substr(begin, key.find_first_not_of("abcdefghijklmnopqrstuvwxyz", begin) - begin);
}

class PointParser {
 public:
  PointParser(std::string name, std::string_view contents) : name_(std::move(name)) {
    const auto lines = filledLines(contents);
    dialect_ = dialectOf(lines);
    if (dialect_.numeric.empty())
      fail(name_, " has no line with two or three numbers. Give one point on each line, as in 0.5,0.25.");
    for (const auto& line : lines) {
      Fields fields = fieldsOf(line.text, dialect_.separator);
      const auto numeric = numericColumns(fields);
      // A line that has the shape of a row and a number in it is a row, however damaged.
      const bool isRow = !rows_.empty() ||
                         (fields.size() == dialect_.numeric.back() + 1 && !numeric.empty()) ||
                         numeric == dialect_.numeric;
      if (isRow && !isRemark(line)) {
        rows_.emplace_back(line.number, std::move(fields));
      } else if (rows_.empty()) {
        if (fields.size() > 1 && fields[0] == "#" && dialect_.separator == ' ') fields.erase(fields.begin());
        header_ = fields.size() > dialect_.numeric.back() ? fields : header_;
      }
    }
  }

  PointTable parse() const {
    auto axes = namedAxes();
    const bool isNamed = axes.size() >= 2;
    auto ids = headedIds();
    if (!isNamed) axes = dialect_.numeric;
    if (ids) axes.erase(std::remove(axes.begin(), axes.end(), *ids), axes.end());
    if (!isNamed && !ids && axes.size() > 2 && holdsIds(axes)) axes.erase(axes.begin());
    if (axes.size() < 2)
      fail(name_, " has one column of numbers beside its ids. Give two or three coordinates.");
    if (axes.size() > 3)
      fail(name_, " has ", axes.size(),
           " columns of numbers. Head the coordinates with x, y and z, or remove the others.");
    PointTable table{{static_cast<int>(rows_.size()), static_cast<int>(axes.size())}, {}};
    if (!ids && std::count(axes.begin(), axes.end(), 0) == 0) ids = 0;
    for (int i = 0; i < table.points.rows; ++i) {
      const auto& [line, fields] = rows_[i];
      refuseSummary(line, fields);
      if (!isNamed && numericColumns(fields).size() > dialect_.numeric.size() &&
          (ids != 0U || dialect_.numeric[0] == 0)) {
        fail(name_, ", line ", line, ": there are more numbers than on the other lines. Correct the line.");
      }
      for (int axis = 0; axis < table.points.columns; ++axis) table.points(i, axis) = numberAt(i, axes[axis]);
      table.names.push_back(ids && *ids < fields.size() && !fields[*ids].empty() ? fields[*ids]
                                                                                 : std::to_string(i));
    }
    auto& values = table.points.values;
    if (axes.size() == 3 &&
        std::count(values.end() - table.points.rows, values.end(), values.back()) == table.points.rows) {
      values.resize(2 * rows_.size());
      table.points.columns = 2;
    }
    return table;
  }

 private:
  std::vector<std::size_t> namedAxes() const {
    std::vector<std::size_t> axes;
    for (const char* axis : {"x", "y", "z"}) {
      const auto found = std::find_if(header_.begin(), header_.end(),
                                      [&](const auto& heading) { return keyOfHeading(heading) == axis; });
      const auto column = static_cast<std::size_t>(found - header_.begin());
      if (found == header_.end()) break;
      if (std::count(dialect_.numeric.begin(), dialect_.numeric.end(), column) == 0) return {};
      axes.push_back(column);
    }
    return axes;
  }

  std::optional<std::size_t> headedIds() const {
    const std::set<std::string> headings = {"id", "index", "no", "nr", "node", "sensor", "name"};
    for (std::size_t c = 0; c < header_.size(); ++c) {
      const bool isAxis = c > 0 && keyOfHeading(header_[c]) == keyOfHeading(header_[c - 1]);
      const bool isRepeated =
          c + 1 < header_.size() && keyOfHeading(header_[c]) == keyOfHeading(header_[c + 1]);
      if (!isAxis && !isRepeated && headings.count(keyOfHeading(header_[c])) > 0) return c;
    }
    return std::nullopt;
  }

  void refuseSummary(long long line, const Fields& fields) const {
    const std::set<std::string> labels = {"total", "totals", "sum", "mean", "average"};
    if (labels.count(lowerCase(fields.empty() ? "" : fields[0])) == 0) return;
    fail(name_, ", line ", line, ": the row ", shown(fields[0]),
         " sums the others up, and is no point. Remove it.");
  }

  /// Ids are distinct whole numbers that count up one by one, or stand beside numbers that are not whole.
  bool holdsIds(const std::vector<std::size_t>& columns) const {
    if (!header_.empty() && keyOfHeading(header_[columns[0]]).empty()) return true;
    std::set<double> ids;
    bool areOthersWhole = true;
    for (int i = 0; i < static_cast<int>(rows_.size()); ++i) {
      const auto id = toInteger(rows_[i].second.size() > columns[0] ? rows_[i].second[columns[0]] : "");
      if (!id || !ids.insert(static_cast<double>(*id)).second) return false;
      areOthersWhole = areOthersWhole && numberAt(i, columns[1]) == std::floor(numberAt(i, columns[1]));
    }
    return columns.size() > 3 || !areOthersWhole ||
           *ids.rbegin() - *ids.begin() + 1 == static_cast<double>(ids.size());
  }

  double numberAt(int row, std::size_t column) const {
    const auto& [line, fields] = rows_[row];
    const auto value = column < fields.size() ? numberIn(fields[column]) : std::nullopt;
    if (!value || !std::isfinite(*value)) {
      fail(name_, ", line ", line, ": column ", column + 1, " holds ",
           column < fields.size() ? shown(fields[column]) : "nothing",
           " where a coordinate should be. Correct the line, or remove it.");
    }
    return *value;
  }

  std::string name_;
  Dialect dialect_;
  Fields header_;
  std::vector<std::pair<long long, Fields>> rows_;
};

}  // namespace

PointTable parsePoints(const std::string& name, std::string_view contents) {
  return PointParser(name, contents).parse();
}

std::vector<std::vector<long long>> parseIndexLists(const std::string& name, std::string_view contents,
                                                    std::size_t longest) {
  std::vector<std::vector<long long>> lists;
  for (const auto& line : filledLines(contents)) {
    std::string words(line.text);
    std::replace_if(
        words.begin(), words.end(),
        [](char c) { return std::string_view(",;|\"[]()").find(c) != std::string_view::npos; }, ' ');
    const Fields fields = fieldsOf(words, ' ');
    if (isRemark(line) || fields.empty() || (lists.empty() && !toReal(fields.front()))) continue;
    if (fields.size() > longest)
      fail(name, ", line ", line.number, ": there are ", fields.size(), " entries. Give at most ", longest,
           " node numbers on a line.");
    auto& list = lists.emplace_back();
    for (const auto& field : fields) {
      const auto index = toInteger(field);
      if (!index)
        fail(name, ", line ", line.number, ": ", shown(field),
             " is not a node's number. Give whole numbers.");
      list.push_back(*index);
    }
  }
  if (lists.empty())
    fail(name,
         " has no line of node numbers. Give a mesh in a known format, or one link or simplex on each line.");
  return lists;
}

}  // namespace KForm::Details
