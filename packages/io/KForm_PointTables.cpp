#include "io/KForm_PointTables.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/KForm_Text.hpp"
#include "io/KForm_Headings.hpp"
#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

using ColumnList = std::vector<std::size_t>;

ColumnList numericColumns(const Fields& fields) {
  ColumnList columns;
  for (std::size_t c = 0; c < fields.size(); ++c) {
    if (numberIn(fields[c])) columns.push_back(c);
  }
  return columns;
}

bool holds(const ColumnList& columns, std::size_t column) {
  return std::count(columns.begin(), columns.end(), column) > 0;
}

struct Dialect {
  char separator = ' ';
  ColumnList numeric;  ///< The columns that hold numbers in most rows.
};

/// The separator that gives the most lines the same two or more numbers, and leaves the least else in them.
Dialect dialectOf(const std::vector<Record>& records, bool readsRemarks) {
  Dialect best;
  int bestScore = 0;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    std::map<ColumnList, int> scores;
    for (std::size_t i = 0; i < records.size(); i += 1 + records.size() / 200) {
      const Fields fields = records[i].fields(separator);
      const auto numeric = numericColumns(fields);
      if (numeric.size() < 2 || (records[i].isRemark() && !readsRemarks)) continue;
      const int score = scores[numeric] += numeric.size() == fields.size() ? 3 : 2;
      if (score > bestScore) best = {separator, numeric};
      bestScore = std::max(bestScore, score);
    }
  }
  return best;
}

/// A table's lines, sorted into its rows, its header and the rest.
struct TableRows {
  Dialect dialect;
  Fields header;
  std::vector<std::pair<long long, Fields>> rows;
  std::vector<long long> skipped;
  std::vector<std::pair<long long, std::string>>
      markedRows;  ///< Remarks that would be rows with an id such as #4.

  TableRows(const std::string& name, std::string_view contents) {
    const auto records = recordsOf(name, contents);
    dialect = dialectOf(records, false);
    const bool areAllMarked = dialect.numeric.empty();
    if (areAllMarked) dialect = dialectOf(records, true);
    if (dialect.numeric.empty())
      fail(name, " has no line with two or three numbers. Give one point on each line, as in 0.5,0.25.");
    std::pair<long long, Fields> lastTitle;
    for (const Record& record : records) {
      Fields fields = record.fields(dialect.separator);
      const bool isRemark = record.isRemark() && !(areAllMarked && isMarkedRow(fields));
      if (!isRemark && (!rows.empty() || isFirstRow(fields))) {
        rows.emplace_back(record.number, std::move(fields));
        continue;
      }
      skipped.push_back(record.number);
      if (isRemark && isMarkedRow(fields)) markedRows.emplace_back(record.number, fields[0]);
      if (!isRemark) lastTitle = {record.number, fields};
      if (fields.size() > 1 && fields[0] == "#" && dialect.separator == ' ') fields.erase(fields.begin());
      if (rows.empty() && fields.size() > dialect.numeric.back() && !looksLikeData(fields)) header = fields;
    }
    if (rows.empty())
      fail(name, " has numbers in its remarks alone. Remove the marks with which its rows begin.");
    const auto& [line, fields] = lastTitle;
    const bool isCount = fields.size() == 1 && toInteger(fields[0]) == static_cast<long long>(rows.size());
    const bool isProse = fields.size() == 1 && !numberIn(fields[0]);
    if (looksLikeData(fields) && !isCount && !isProse)
      fail(name, ", line ", line,
           ": this is neither a header nor a whole row. Correct it, or begin it with #.");
  }

 private:
  /// A line that has the shape of a row and a number in it is a row, however damaged.
  bool isFirstRow(const Fields& fields) const {
    const auto numeric = numericColumns(fields);
    return numeric == dialect.numeric || (fields.size() == dialect.numeric.back() + 1 && !numeric.empty());
  }

  bool isMarkedRow(Fields fields) const {
    if (fields.empty() || fields[0].size() < 2 || fields[0][1] == ' ') return false;
    if (dialect.numeric.front() == 0) fields[0] = "0";
    return numericColumns(fields) == dialect.numeric;
  }
};

class PointParser {
 public:
  PointParser(const std::string& name, std::string_view contents)
      : name_(name), table_(name, contents), ids_(columnHeadedAsIds(table_.header)) {}

  PointTable parse(const std::vector<std::string>& chosen) {
    auto axes = chosen.empty() ? headedAxes() : chosenAxes(chosen);
    const bool isNamed = !axes.empty();
    if (!isNamed) axes = numericAxes();
    if (ids_ && holds(axes, *ids_)) ids_.reset();
    if (!ids_ && !holds(axes, 0)) ids_ = 0;
    if (!table_.markedRows.empty() && !holds(axes, 0)) {
      const auto& [line, id] = table_.markedRows.front();
      fail(name_, ", line ", line, ": ", shown(id),
           " may be an id, or begin a remark. Put an id in quotes, and a blank behind the mark of a remark.");
    }

    PointTable result{{static_cast<int>(table_.rows.size()), static_cast<int>(axes.size())},
                      {},
                      {},
                      ids_ ? static_cast<int>(*ids_) + 1 : 0,
                      table_.skipped};
    for (int i = 0; i < result.points.rows; ++i) {
      const auto& [line, fields] = table_.rows[i];
      checkRow(line, fields, isNamed);
      for (int axis = 0; axis < result.points.columns; ++axis)
        result.points(i, axis) = numberAt(i, axes[axis]);
      result.names.push_back(ids_ && *ids_ < fields.size() && !fields[*ids_].empty() ? fields[*ids_]
                                                                                     : std::to_string(i));
    }
    auto& values = result.points.values;
    if (axes.size() == 3 &&
        std::count(values.end() - result.points.rows, values.end(), values.back()) == result.points.rows) {
      values.resize(2 * table_.rows.size());
      result.points.columns = 2;
    }
    for (int axis = 0; axis < result.points.columns; ++axis)
      result.columns.push_back(static_cast<int>(axes[axis]) + 1);
    return result;
  }

 private:
  ColumnList chosenAxes(const std::vector<std::string>& chosen) const {
    ColumnList axes;
    for (const auto& word : chosen) {
      const auto& header = table_.header;
      const auto headed = std::find_if(header.begin(), header.end(), [&](const auto& heading) {
        return lowerCase(heading) == lowerCase(word);
      });
      const long long number =
          headed != header.end() ? headed - header.begin() + 1 : toInteger(word).value_or(0);
      if (number < 1 || holds(axes, number - 1))
        fail("--columns names ", shown(word), ", which is no further column of ", name_,
             ". Give headings, or numbers from 1.");
      axes.push_back(number - 1);
    }
    if (axes.size() < 2 || axes.size() > 3)
      fail("--columns names ", axes.size(), " of them. Give those of two or three coordinates.");
    return axes;
  }

  /// x and y, with z or with the one other column that names a coordinate.
  ColumnList headedAxes() const {
    const auto& numeric = table_.dialect.numeric;
    auto axes = columnsHeadedXyz(table_.header);
    if (!std::all_of(axes.begin(), axes.end(), [&](std::size_t c) { return holds(numeric, c); })) return {};
    ColumnList others;
    std::copy_if(numeric.begin(), numeric.end(), std::back_inserter(others),
                 [&](std::size_t c) { return !holds(axes, c) && namesCoordinate(headingOf(c)); });
    if (axes.size() == 2 && others.size() == 1) axes.push_back(others.front());
    return axes;
  }

  ColumnList numericAxes() const {
    ColumnList axes;
    const auto& numeric = table_.dialect.numeric;
    std::copy_if(numeric.begin(), numeric.end(), std::back_inserter(axes),
                 [&](std::size_t c) { return ids_ != c; });
    const bool hasHeader = !table_.header.empty();
    // Data frames leave the heading of their index empty.
    const bool isIndex = hasHeader && axes.size() > 2 && keyOfHeading(headingOf(axes[0])).empty();
    if (!ids_ &&
        (isIndex || (axes.size() == 4 && mayBeIds(axes[0], axes[1]) && !namesCoordinate(headingOf(axes[0])))))
      axes.erase(axes.begin());
    if (axes.size() < 2)
      fail(name_, " has one column of numbers beside its ids. Give two or three coordinates.");
    if (axes.size() > 3) ask(text("it has ", axes.size(), " columns of numbers"), axes);
    for (std::size_t a = 0; axes.size() == 3 && a < 3; ++a) {
      if (hasHeader && !namesCoordinate(headingOf(axes[a])))
        ask(text("the column ", shown(headingOf(axes[a])), " may be a coordinate, or other data"), axes, a);
      if (!hasHeader && a != 1 && axes[0] == 0 && mayBeIds(axes[a], axes[1]))
        ask(text("column ", axes[a] + 1, " may hold ids, or a coordinate"), axes, a);
    }
    return axes;
  }

  [[noreturn]] void ask(const std::string& doubt, ColumnList axes, std::size_t doubtful = 2) const {
    axes.erase(axes.begin() + static_cast<std::ptrdiff_t>(doubtful));
    fail(name_, " can be read in more than one way: ", doubt,
         ". Name the two or three coordinates, as in --columns ", axes[0] + 1, ",", axes[1] + 1, ".");
  }

  std::string headingOf(std::size_t column) const {
    return column < table_.header.size() ? table_.header[column] : "";
  }

  /// Distinct whole numbers that rise, fill a range, or stand beside numbers that are not whole.
  bool mayBeIds(std::size_t column, std::size_t beside) const {
    std::set<double> ids;
    bool isRising = true;
    bool areOthersWhole = true;
    for (int i = 0; i < static_cast<int>(table_.rows.size()); ++i) {
      const double id = numberAt(i, column);
      if (id != std::floor(id) || !ids.insert(id).second) return false;
      isRising = isRising && id == *ids.rbegin();
      areOthersWhole = areOthersWhole && numberAt(i, beside) == std::floor(numberAt(i, beside));
    }
    return isRising || !areOthersWhole || table_.dialect.numeric.size() > 3 ||
           *ids.rbegin() - *ids.begin() + 1 == static_cast<double>(ids.size());
  }

  void checkRow(long long line, const Fields& fields, bool isNamed) const {
    const std::set<std::string> summaries = {"total", "totals", "sum", "mean", "average"};
    if (!fields.empty() && summaries.count(lowerCase(fields[0])) > 0)
      fail(name_, ", line ", line, ": the row ", shown(fields[0]),
           " sums the others up, and is no point. Remove it.");
    const auto& numeric = table_.dialect.numeric;
    const bool isLonger =
        isNamed ? !table_.header.empty() &&
                      fields.size() > std::max(table_.header.size(), table_.rows.front().second.size()) &&
                      table_.dialect.separator != ' '
                : numericColumns(fields).size() > numeric.size() && (ids_ != 0U || numeric[0] == 0);
    if (isLonger)
      fail(name_, ", line ", line, ": there are more numbers than on the other lines. Correct the line.");
  }

  double numberAt(int row, std::size_t column) const {
    const auto& [line, fields] = table_.rows[row];
    const auto value = column < fields.size() ? numberIn(fields[column]) : std::nullopt;
    if (!value || !std::isfinite(*value)) {
      fail(name_, ", line ", line, ": column ", column + 1, " holds ",
           column < fields.size() ? shown(fields[column]) : "nothing",
           " where a coordinate should be. Correct the line, or remove it.");
    }
    return *value;
  }

  std::string name_;
  TableRows table_;
  std::optional<std::size_t> ids_;
};

}  // namespace

PointTable parsePoints(const std::string& name, std::string_view contents,
                       const std::vector<std::string>& chosen) {
  return PointParser(name, contents).parse(chosen);
}

}  // namespace KForm::Details
