#include "io/KForm_PlainNumbers.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <map>

#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

struct NumberLines {
  std::size_t width = 0;
  std::vector<double> values;
  std::map<std::string, std::string> header;  ///< Octave's "# key: value".

  std::size_t count() const { return values.size() / width; }
  double at(std::size_t line, std::size_t field) const { return values[line * width + field]; }
  std::string entry(const std::string& key) const { return header.count(key) > 0 ? header.at(key) : ""; }
};

class LineReader {
 public:
  LineReader(std::string name, std::string_view contents) : name_(std::move(name)), contents_(contents) {}

  NumberLines read() {
    for (Scanner scanner(name_, contents_); scanner.remaining() > 0; ++number_)
      readLine(scanner.restOfLine());
    if (lines_.values.empty()) {
      fail(name_, " starts with ", shown(Scanner("", contents_).restOfLine()),
           ", so it is neither Matrix Market nor hypre's IJ text, PETSc's binary format or lines of numbers. "
           "Write it in one of these formats.");
    }
    if (mayBeDecimalCommas_)
      fail(name_,
           " may hold two columns of whole numbers, or one with decimal commas. Write decimal points, or "
           "blanks between the columns.");
    return std::move(lines_);
  }

 private:
  void readLine(std::string_view line) {
    words_.clear();
    const auto isGap = [](char c) {
      return std::string_view(" \t,;()[]\"").find(c) != std::string_view::npos;
    };
    for (std::size_t end = 0; end < line.size(); ++end) {
      const std::size_t begin = end;
      while (end < line.size() && !isGap(line[end])) ++end;
      if (end > begin) words_.push_back(line.substr(begin, end - begin));
    }
    if (words_.empty()) return;
    if (std::string_view("#%`").find(words_[0][0]) != std::string_view::npos) return readRemark(line);
    // A title, the columns' names, or a statement around the numbers.
    if (!toReal(words_[0]) && (lines_.values.empty() || line.find('=') != std::string_view::npos)) return;
    checkCommas(line);
    if (lines_.width == 0) lines_.width = words_.size();
    if (words_.size() != lines_.width)
      refuse(text("there are ", words_.size(), " fields, but ", lines_.width,
                  " on the lines before. Correct the line."));
    for (const auto word : words_) {
      const auto begin = static_cast<std::size_t>(word.data() - line.data());
      if (begin > 0 && line[begin - 1] == '(' && line.substr(begin + word.size(), 1) == ")")
        refuse("a number stands in brackets. Write a minus sign if it is negative.");
      const auto value = toReal(word);
      if (!value || !std::isfinite(*value))
        refuse(shown(word) + " is not a finite number. Correct the line.");
      lines_.values.push_back(*value);
    }
  }

  void readRemark(std::string_view line) {
    if (words_.size() < 3 || words_[1].back() != ':') return;
    const std::string key = lowerCase(std::string(words_[1]));
    if (key == "name:" && !lines_.values.empty())
      refuse("a second variable begins. Save each to a file of its own.");
    lines_.header[key] = key == "type:" ? lowerCase(std::string(line)) : std::string(words_[2]);
  }

  /// Commas without a blank behind them separate the numbers only if nothing else does.
  void checkCommas(std::string_view line) {
    std::size_t tight = 0;
    for (std::size_t w = 1; w < words_.size(); ++w)
      tight += words_[w - 1].end() + 1 == words_[w].begin() && *words_[w - 1].end() == ',' ? 1 : 0;
    const bool isPlain = line.find_first_of("(.") == std::string_view::npos;
    if (isPlain && tight > 0 && tight + 1 < words_.size())
      refuse("the numbers seem to have decimal commas. Write them with a decimal point.");
    mayBeDecimalCommas_ = isPlain && tight == 1 && (mayBeDecimalCommas_ || lines_.values.empty());
  }

  [[noreturn]] void refuse(const std::string& fault) const { fail(name_, ", line ", number_, ": ", fault); }

  std::string name_;
  std::string_view contents_;
  long long number_ = 1;
  std::vector<std::string_view> words_;
  NumberLines lines_;
  bool mayBeDecimalCommas_ = false;
};

FileEntries tableEntries(const NumberLines& lines, bool isComplex) {
  const std::size_t step = isComplex ? 2 : 1;
  FileEntries entries{
      static_cast<long long>(lines.count()), static_cast<long long>(lines.width / step), {}, {}};
  for (long long i = 0; i < entries.rows; ++i) {
    for (long long j = 0; j < entries.columns; ++j)
      entries.add(i, j, lines.at(i, step * j), isComplex ? lines.at(i, 2 * j + 1) : 0);
  }
  return entries;
}

/// Whether the first line gives the sizes and the number of the others, as in Matrix Market.
bool hasSizeLine(const NumberLines& lines) {
  bool fits =
      lines.width == 3 && lines.count() > 2 && lines.at(0, 2) == static_cast<double>(lines.count() - 1);
  for (std::size_t l = 1; fits && l < lines.count(); ++l)
    fits = lines.at(l, 0) <= lines.at(0, 0) && lines.at(l, 1) <= lines.at(0, 1);
  return fits;
}

FileEntries tripletEntries(const std::string& name, const NumberLines& lines) {
  if (lines.width != 3 && lines.width != 4)
    fail(name, " has ", lines.width,
         " numbers on a line. Give a matrix as triplets: a row, a column and a value.");
  long long base = 1;
  for (std::size_t l = 0; l < lines.count(); ++l) {
    for (const double index : {lines.at(l, 0), lines.at(l, 1)}) {
      if (index < 0 || index > INT_MAX - 3 || index != std::floor(index))
        fail(name, ", triplet ", l + 1, ": ", index,
             " is no index. Give a row, a column and a value on each line.");
      if (index == 0) base = 0;
    }
  }
  FileEntries entries{
      toInteger(lines.entry("rows:")).value_or(0), toInteger(lines.entry("columns:")).value_or(0), {}, {}};
  const bool hasSizes = lines.header.count("rows:") == 0 && hasSizeLine(lines);
  for (std::size_t l = 0; l < lines.count(); ++l) {
    const bool isSize = hasSizes && l == 0;
    const long long i = std::llround(lines.at(l, 0)) - (isSize ? 1 : base);
    const long long j = std::llround(lines.at(l, 1)) - (isSize ? 1 : base);
    entries.rows = std::max(entries.rows, i + 1);
    entries.columns = std::max(entries.columns, j + 1);
    if (!isSize) entries.add(i, j, lines.at(l, 2), lines.width == 4 ? lines.at(l, 3) : 0);
  }
  return entries;
}

}  // namespace

FileMatrix parsePlainNumbers(const std::string& name, std::string_view contents, bool wantsTable) {
  const NumberLines lines = LineReader(name, contents).read();
  const std::string type = lines.entry("type:");
  const bool isOctave = type.find("matrix") != std::string::npos;
  const bool isTable = isOctave ? type.find("sparse") == std::string::npos : wantsTable;
  const auto promised = toInteger(lines.entry(isTable ? "rows:" : "nnz:"));
  if (isOctave && promised && *promised != static_cast<long long>(lines.count()))
    fail(name, " promises ", *promised, " lines of numbers but holds ", lines.count(), ". Write it again.");
  return matrixOf(name, isTable ? tableEntries(lines, type.find("complex") != std::string::npos)
                                : tripletEntries(name, lines));
}

}  // namespace KForm::Details
