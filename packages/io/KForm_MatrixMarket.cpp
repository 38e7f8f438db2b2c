#include "io/KForm_MatrixMarket.hpp"

#include <algorithm>
#include <climits>

#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

struct Banner {
  bool isArray = false;
  bool isPattern = false;
  double mirror = 0;  ///< The factor with which an entry also stands across the diagonal.
};

std::string keyword(Scanner& scanner, const char* what, const std::vector<std::string>& choices) {
  scanner.expectMore(what);
  const auto word = scanner.word(what);
  std::string found = lowerCase(std::string(word));
  if (std::find(choices.begin(), choices.end(), found) == choices.end()) {
    scanner.fail(what, " is ", shown(word), ". KForm reads ", listed(choices, "or"), ".");
  }
  return found;
}

Banner bannerOf(const std::string& name, std::string_view contents) {
  Scanner scanner(name, contents);
  scanner.word("the banner");
  keyword(scanner, "the kind of object", {"matrix"});
  Banner banner;
  banner.isArray = keyword(scanner, "the format", {"coordinate", "array"}) == "array";
  banner.isPattern =
      keyword(scanner, "the type of the entries", {"real", "double", "integer", "pattern"}) == "pattern";
  if (scanner.atEndOfLine()) return banner;
  const auto symmetry =
      keyword(scanner, "the symmetry", {"general", "symmetric", "hermitian", "skew-symmetric"});
  if (symmetry != "general") banner.mirror = symmetry == "skew-symmetric" ? -1 : 1;
  return banner;
}

std::vector<Triplet> arrayEntries(Scanner& scanner, int rows, int columns, double mirror) {
  const long long size = static_cast<long long>(rows) * columns;
  const long long count = mirror == 0 ? size : (size + static_cast<long long>(mirror) * rows) / 2;
  scanner.expectRoom(count, 2, "entries");
  std::vector<Triplet> triplets;
  triplets.reserve(size);
  for (int j = 0; j < columns && count > 0; ++j) {
    const int first = mirror == 0 ? 0 : j + static_cast<int>(mirror < 0);
    for (int i = first; i < rows; ++i) triplets.push_back({i, j, scanner.real("an entry")});
  }
  return triplets;
}

std::vector<Triplet> coordinateEntries(Scanner& scanner, int rows, int columns, const Banner& banner) {
  scanner.expectMore("the number of entries");
  const long long count = scanner.integer("the number of entries", 0, LLONG_MAX);
  scanner.expectEndOfLine();
  scanner.expectRoom(count, banner.isPattern ? 4 : 6, "entries");
  std::vector<Triplet> triplets;
  triplets.reserve(banner.mirror == 0 ? count : 2 * count);
  for (long long e = 0; e < count; ++e) {
    const auto i = static_cast<int>(scanner.integer("a row index", 1, rows));
    scanner.expectMore("the column index");
    const auto j = static_cast<int>(scanner.integer("a column index", 1, columns));
    if (!banner.isPattern) scanner.expectMore("the value");
    triplets.push_back({i - 1, j - 1, banner.isPattern ? 1 : scanner.real("a value")});
    scanner.expectEndOfLine();
  }
  return triplets;
}

void addMirrorImages(const std::string& name, double mirror, std::vector<Triplet>& triplets) {
  bool hasLower = false;
  bool hasUpper = false;
  for (std::size_t e = 0, count = triplets.size(); e < count; ++e) {
    const Triplet entry = triplets[e];
    if (entry.row == entry.column) continue;
    (entry.row > entry.column ? hasLower : hasUpper) = true;
    triplets.push_back({entry.column, entry.row, mirror * entry.value});
  }
  if (hasLower && hasUpper) {
    fail(name,
         " is marked as symmetric but has entries on both sides of the diagonal. Mark it as general, or keep "
         "one triangle.");
  }
}

}  // namespace

bool isMatrixMarket(std::string_view contents) {
  const auto start = contents.find_first_not_of(" \t\r\n%");
  return start != std::string_view::npos &&
         lowerCase(std::string(contents.substr(start, 12))) == "matrixmarket";
}

HostMatrix parseMatrixMarket(const std::string& name, std::string_view contents) {
  const Banner banner = bannerOf(name, contents);
  Scanner scanner(name, contents, "%");
  const auto rows = static_cast<int>(scanner.integer("the number of rows", 0, INT_MAX - 2));
  scanner.expectMore("the number of columns");
  const auto columns = static_cast<int>(scanner.integer("the number of columns", 0, INT_MAX - 2));
  if (banner.mirror != 0 && rows != columns)
    scanner.fail("a symmetric matrix must be square. Mark it as general.");
  if (banner.isArray) scanner.expectEndOfLine();
  auto triplets = banner.isArray ? arrayEntries(scanner, rows, columns, banner.mirror)
                                 : coordinateEntries(scanner, rows, columns, banner);
  if (!scanner.atEnd()) scanner.fail("there are more entries than the header promises. Correct its count.");
  if (banner.mirror != 0) addMirrorImages(name, banner.mirror, triplets);
  return fromTriplets(rows, columns, triplets);
}

void writeMatrixMarket(OutputFile& file, const HostMatrix& matrix) {
  file.write("%%MatrixMarket matrix coordinate real general\n");
  file.write(matrix.rows, " ", matrix.columns, " ", matrix.values.size(), "\n");
  for (int i = 0; i < matrix.rows; ++i) {
    for (auto e = matrix.offsets[i]; e < matrix.offsets[i + 1]; ++e) {
      file.write(i + 1, " ", matrix.indices[e] + 1, " ", matrix.values[e], "\n");
    }
  }
}

void writeMatrixMarket(OutputFile& file, const Table& table) {
  file.write("%%MatrixMarket matrix array real general\n", table.rows, " ", table.columns, "\n");
  for (const double value : table.values) file.write(value, "\n");
}

}  // namespace KForm::Details
