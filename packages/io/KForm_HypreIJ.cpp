#include "io/KForm_HypreIJ.hpp"

#include <algorithm>
#include <climits>

#include "io/KForm_InputFile.hpp"
#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

constexpr std::size_t partDigits = 5;

std::string partName(const std::string& stem, std::size_t part) {
  const std::string number = std::to_string(part);
  return stem + "." + std::string(partDigits - std::min(number.size(), partDigits), '0') + number;
}

/// The whole numbers on the scanner's next line, or none if it holds anything else.
std::vector<long long> boundsLine(Scanner& scanner) {
  std::vector<long long> bounds;
  if (scanner.atEnd()) return bounds;
  while (!scanner.atEndOfLine()) {
    const auto bound = toInteger(scanner.word("a bound"));
    if (!bound || *bound < -1 || *bound > INT_MAX - 3 || bounds.size() == 4) return {};
    bounds.push_back(*bound);
  }
  return bounds.size() % 2 == 0 ? bounds : std::vector<long long>();
}

/// A vector of several components has a second line: their number, the way they are stored, and two strides.
/// Returns that number, or else 1 without moving.
int componentsLine(Scanner& scanner, const std::vector<long long>& bounds) {
  constexpr long long mostComponents = 1000;
  Scanner ahead = scanner;
  const auto line = boundsLine(ahead);
  if (line.size() != 4 || line[0] < 2 || line[0] > mostComponents) return 1;
  const bool isByComponents = line[1] == 0 && line[2] == bounds[1] - bounds[0] + 1 && line[3] == 1;
  if (!isByComponents && !(line[1] == 1 && line[2] == 1 && line[3] == line[0])) return 1;
  scanner = ahead;
  return static_cast<int>(line[0]);
}

}  // namespace

std::vector<std::string> hypreParts(const std::string& path) {
  const auto dot = path.find_last_not_of("0123456789");
  const bool isPart = dot != std::string::npos && path[dot] == '.' && path.size() == dot + 1 + partDigits;
  if (isPart != isPresent(path)) return {};
  const std::string stem = isPart ? path.substr(0, dot) : path;
  std::vector<std::string> parts;
  while (isPresent(partName(stem, parts.size()))) parts.push_back(partName(stem, parts.size()));
  if (isPresent(partName(stem, parts.size() + 1)) || (isPart && parts.empty())) {
    fail(partName(stem, parts.size()), " is missing among the parts of ", stem,
         ". Put all parts into one folder.");
  }
  return parts;
}

bool isHypreIJ(std::string_view contents) {
  Scanner scanner("", contents);
  const auto bounds = boundsLine(scanner);
  if (bounds.empty() || scanner.atEnd()) return false;
  const int components = bounds.size() == 2 ? componentsLine(scanner, bounds) : 1;
  if (scanner.atEnd()) return false;
  const auto row = toInteger(scanner.word("a row index"));
  std::size_t words = 1;
  for (; !scanner.atEndOfLine(); ++words) scanner.word("a number");
  // A plain table of two columns has no reason to repeat its first number.
  return bounds.size() == 4 ? words == 3
                            : words == components + 1U && row == bounds[0] && bounds[0] <= 1 && bounds[1] > 1;
}

void HypreReader::addPart(const std::string& name, std::string_view contents) {
  Scanner scanner(name, contents);
  const auto bounds = boundsLine(scanner);
  const bool isFirst = lastName_.empty();
  if (isFirst) isVector_ = bounds.size() == 2;
  if (bounds.size() != (isVector_ ? 2 : 4))
    scanner.fail("expected the bounds of a part of hypre's IJ format. Write the file again.");
  const int components = isVector_ ? componentsLine(scanner, bounds) : 1;
  if (isFirst) {
    rows_ = {bounds[0], bounds[0]};
    columns_ = isVector_ ? Range{0, components} : Range{bounds[2], bounds[2]};
  }
  if (isVector_ && components != columns_.end)
    scanner.fail("the part has other components than the first. Take all parts from one run.");
  lastName_ = name;
  if (bounds[1] >= bounds[0] && bounds[0] != rows_.end) {
    scanner.fail("the part starts at row ", bounds[0], " but the one before it ends at row ", rows_.end - 1,
                 ". Take all parts from one run.");
  }
  rows_.end = std::max(rows_.end, bounds[1] + 1);
  if (!isVector_) columns_.end = std::max(columns_.end, bounds[3] + 1);

  const std::size_t before = entries_.real.size();
  while (!scanner.atEnd()) {
    const long long i = scanner.integer("a row index", bounds[0], bounds[1]) - rows_.first;
    if (!isVector_) scanner.expectMore("the column index");
    const long long j =
        isVector_ ? 0 : scanner.integer("a column index", columns_.first, INT_MAX - 3) - columns_.first;
    for (int component = 0; component < components; ++component) {
      scanner.expectMore("the value");
      entries_.add(i, j + component, scanner.real("a value"));
    }
    scanner.expectEndOfLine();
    largestColumn_ = std::max(largestColumn_, j);
  }
  const auto count = static_cast<long long>(entries_.real.size() - before) / components;
  if (isVector_ && count != std::max(bounds[1] - bounds[0] + 1, 0LL)) {
    fail(name, " has ", count, " entries for the rows ", bounds[0], " to ", bounds[1], ". Write it again.");
  }
}

FileMatrix HypreReader::matrix() {
  const long long columns = columns_.end - columns_.first;
  if (largestColumn_ >= columns) {
    fail("The parts up to ", lastName_, " have ", columns, " columns, but an entry lies in column ",
         largestColumn_ + 1, ". A later part is missing: put all parts into one folder.");
  }
  entries_.rows = rows_.end - rows_.first;
  entries_.columns = columns;
  return matrixOf(lastName_, entries_);
}

}  // namespace KForm::Details
