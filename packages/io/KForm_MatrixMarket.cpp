#include "io/KForm_MatrixMarket.hpp"

#include <algorithm>
#include <climits>

#include "base/KForm_Pages.hpp"
#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

struct Banner {
  bool isArray = false;
  bool isPattern = false;
  bool isComplex = false;
  bool isHermitian = false;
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
  const auto type = keyword(scanner, "the type of the entries",
                            {"real", "double", "complex", "integer", "unsigned-integer", "pattern"});
  banner.isPattern = type == "pattern";
  banner.isComplex = type == "complex";
  if (scanner.atEndOfLine()) return banner;
  const auto symmetry =
      keyword(scanner, "the symmetry", {"general", "symmetric", "hermitian", "skew-symmetric"});
  banner.isHermitian = symmetry == "hermitian";
  if (symmetry != "general") banner.mirror = symmetry == "skew-symmetric" ? -1 : 1;
  return banner;
}

void readValue(Scanner& scanner, const Banner& banner, long long i, long long j, FileEntries& entries) {
  const double real = scanner.real("a value");
  if (banner.isComplex) scanner.expectMore("the imaginary part");
  entries.add(i, j, real, banner.isComplex ? scanner.real("an imaginary part") : 0);
}

void readArray(Scanner& scanner, const Banner& banner, FileEntries& entries) {
  scanner.expectEndOfLine();
  const long long size = entries.rows * entries.columns;
  const long long count =
      banner.mirror == 0 ? size : (size + static_cast<long long>(banner.mirror) * entries.rows) / 2;
  scanner.expectRoom(count, 2, "entries");
  reserveLarge(entries.real, size);
  for (long long j = 0; j < entries.columns && count > 0; ++j) {
    const long long first = banner.mirror == 0 ? 0 : j + static_cast<int>(banner.mirror < 0);
    for (long long i = first; i < entries.rows; ++i) readValue(scanner, banner, i, j, entries);
  }
}

void readCoordinateList(Scanner& scanner, const Banner& banner, FileEntries& entries) {
  scanner.expectMore("the number of entries");
  const long long count = scanner.integer("the number of entries", 0, LLONG_MAX);
  scanner.expectEndOfLine();
  scanner.expectRoom(count, banner.isPattern ? 4 : 6, "entries");
  reserveLarge(entries.real, banner.mirror == 0 ? count : 2 * count);
  for (long long e = 0; e < count; ++e) {
    const long long i = scanner.integer("a row index", 1, entries.rows);
    scanner.expectMore("the column index");
    const long long j = scanner.integer("a column index", 1, entries.columns);
    if (!banner.isPattern) scanner.expectMore("the value");
    banner.isPattern ? entries.add(i - 1, j - 1, 1) : readValue(scanner, banner, i - 1, j - 1, entries);
    scanner.expectEndOfLine();
  }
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

FileMatrix parseMatrixMarket(const std::string& name, std::string_view contents) {
  const Banner banner = bannerOf(name, contents);
  Scanner scanner(name, contents, "%");
  FileEntries entries;
  entries.rows = scanner.integer("the number of rows", 0, INT_MAX - 2);
  scanner.expectMore("the number of columns");
  entries.columns = scanner.integer("the number of columns", 0, INT_MAX - 2);
  if (banner.mirror != 0 && entries.rows != entries.columns)
    scanner.fail("a symmetric matrix must be square. Mark it as general.");
  banner.isArray ? readArray(scanner, banner, entries) : readCoordinateList(scanner, banner, entries);
  if (!scanner.atEnd()) scanner.fail("there are more entries than the header promises. Correct its count.");
  if (banner.mirror != 0) {
    addMirrorImages(name, banner.mirror, entries.real);
    addMirrorImages(name, banner.isHermitian ? -1 : banner.mirror, entries.imaginary);
  }
  return matrixOf(name, entries);
}

void writeMatrixMarket(OutputFile& file, const HostMatrix& matrix, const HostMatrix& imaginary) {
  const bool isComplex = imaginary.columns > 0;
  // With the other's pattern added as zeros, both parts have the same.
  const HostMatrix joint = isComplex ? sum(matrix, scaled(imaginary, 0)) : HostMatrix();
  const HostMatrix second = isComplex ? sum(imaginary, scaled(matrix, 0)) : HostMatrix();
  const HostMatrix& first = isComplex ? joint : matrix;
  file.write("%%MatrixMarket matrix coordinate ", isComplex ? "complex" : "real", " general\n");
  file.write(first.rows, " ", first.columns, " ", first.values.size(), "\n");
  for (int i = 0; i < first.rows; ++i) {
    for (auto e = first.offsets[i]; e < first.offsets[i + 1]; ++e) {
      file.write(i + 1, " ", first.indices[e] + 1, " ", first.values[e], isComplex ? " " : "\n");
      if (isComplex) file.write(second.values[e], "\n");
    }
  }
}

void writeMatrixMarket(OutputFile& file, const Table& table, const Table& imaginary) {
  const bool isComplex = imaginary.columns > 0;
  file.write("%%MatrixMarket matrix array ", isComplex ? "complex" : "real", " general\n", table.rows, " ",
             table.columns, "\n");
  for (std::size_t v = 0; v < table.values.size(); ++v) {
    file.write(table.values[v], isComplex ? " " : "\n");
    if (isComplex) file.write(imaginary.values[v], "\n");
  }
}

}  // namespace KForm::Details
