#include "io/KForm_HypreParallel.hpp"

#include <climits>
#include <utility>

#include "base/KForm_Text.hpp"
#include "io/KForm_Scanner.hpp"

namespace KForm::Details {
namespace {

constexpr long long mostIndices = INT_MAX - 3;

std::string requiredPart(const std::string& stem, const std::string& ending, const PartSource& source) {
  auto contents = source(ending);
  if (!contents)
    fail(stem, ending, " is missing among the parts of ", stem, ". Put all parts into one folder.");
  return std::move(*contents);
}

void expectEnd(Scanner& scanner) {
  if (!scanner.atEnd()) scanner.fail("there is more than the part announces. Write it again.");
}

/// Adds a block in compressed rows that count from 1, and returns its rows. `columnOf` takes an index from 0
/// below `width`.
long long readBlock(Scanner scanner, long long firstRow, long long width,
                    const std::function<long long(long long)>& columnOf, FileEntries& entries) {
  const long long rows = scanner.integer("the number of rows", 0, entries.rows - firstRow);
  scanner.expectRoom(rows, 2, "rows");
  std::vector<long long> offsets = {scanner.integer("the first offset", 1, 1)};
  for (long long i = 0; i < rows; ++i)
    offsets.push_back(scanner.integer("an offset", offsets.back(), INT_MAX));
  scanner.expectRoom(offsets.back() - 1, 4, "entries");
  const std::size_t first = entries.real.size();
  for (long long i = 0; i < rows; ++i) {
    for (auto e = offsets[i]; e < offsets[i + 1]; ++e)
      entries.add(firstRow + i, columnOf(scanner.integer("a column index", 1, width) - 1), 0);
  }
  for (std::size_t e = first; e < entries.real.size(); ++e) entries.real[e].value = scanner.real("a value");
  // A block without entries says so in words.
  if (offsets.back() > 1) expectEnd(scanner);
  return rows;
}

/// The rank's first column. The ranges stand on one line or, before hypre 2.19, as a pair for each rank.
long long firstColumnOf(Scanner& info, long long rank, long long columns) {
  for (long long line = 0; line <= rank; ++line) {
    info.integer("a first row", 0, mostIndices);
    const long long second = info.integer("a bound", 0, mostIndices);
    if (!info.atEndOfLine()) return info.integer("the first column", 0, columns);
    if (line == rank) return second;
  }
  return 0;
}

}  // namespace

std::string hypreStem(const std::string& path) {
  const auto dot = path.find_last_not_of("0123456789");
  if (dot == std::string::npos || dot + 1 == path.size() || path[dot] != '.') return path;
  std::string stem = path.substr(0, dot);
  for (const std::string kind : {".D", ".O", ".INFO"}) {
    if (stem.size() > kind.size() && stem.compare(stem.size() - kind.size(), kind.size(), kind) == 0)
      return stem.substr(0, stem.size() - kind.size());
  }
  return stem;
}

bool isHypreVectorPart(std::string_view contents) {
  Scanner scanner("", contents);
  const auto count = scanner.atEnd() ? std::nullopt : toInteger(scanner.word(""));
  if (!count) return false;
  if (!scanner.atEndOfLine()) return scanner.restOfLine().rfind("vectors of size", 0) == 0;
  long long values = 0;
  for (; !scanner.atEnd(); ++values) scanner.restOfLine();
  return values == *count;
}

FileMatrix parseHypreVector(const std::string& stem, const PartSource& source) {
  const auto info = source(".INFO.0");
  const long long size =
      info ? Scanner(stem + ".INFO.0", *info).integer("the size", 0, mostIndices) : mostIndices;
  FileEntries entries;
  for (long long rank = 0; entries.rows < size && (info || source("." + std::to_string(rank))); ++rank) {
    const std::string ending = "." + std::to_string(rank);
    const std::string contents = requiredPart(stem, ending, source);
    Scanner scanner(stem + ending, contents);
    long long rows = scanner.integer("the size", 0, mostIndices);
    long long columns = 1;
    const bool hasSeveral = !scanner.atEndOfLine();
    if (hasSeveral) {
      scanner.skipPast("size");
      columns = std::exchange(rows, scanner.integer("the size", 0, mostIndices));
    }
    if ((rank > 0 && columns != entries.columns) || rows > size - entries.rows)
      scanner.fail("the part does not fit the others. Take all parts from one run.");
    for (long long j = 0; j < columns; ++j) {
      if (hasSeveral) {
        scanner.skipPast("vector");
        scanner.integer("the vector's number", j, j);
      }
      for (long long i = 0; i < rows; ++i) entries.add(entries.rows + i, j, scanner.real("a value"));
    }
    expectEnd(scanner);
    entries.rows += rows;
    entries.columns = columns;
  }
  return matrixOf(stem, entries);
}

FileMatrix parseHypreMatrix(const std::string& stem, const PartSource& source) {
  FileEntries entries;
  for (long long rank = 0, firstRow = 0; rank == 0 || firstRow < entries.rows; ++rank) {
    const auto endingOf = [&](const char* kind) { return kind + std::to_string(rank); };
    const auto partOf = [&](const char* kind) { return requiredPart(stem, endingOf(kind), source); };
    const std::string contents = partOf(".INFO.");
    Scanner info(stem + endingOf(".INFO."), contents);
    entries.rows = info.integer("the number of rows", entries.rows, rank == 0 ? mostIndices : entries.rows);
    entries.columns =
        info.integer("the number of columns", entries.columns, rank == 0 ? mostIndices : entries.columns);
    const long long ghosts = info.integer("the number of other columns", 0, entries.columns);
    const long long firstColumn = firstColumnOf(info, rank, entries.columns);
    // The other columns end the file.
    std::vector<long long> numbers;
    while (!info.atEnd()) numbers.push_back(info.integer("an index", 0, mostIndices));
    if (ghosts > static_cast<long long>(numbers.size()))
      info.fail("the list of the other columns is cut short. Write the matrix again.");
    const auto otherColumn = [&](long long j) {
      const long long column = numbers[numbers.size() - ghosts + j];
      if (column >= entries.columns) info.fail("a column lies outside the matrix. Write it again.");
      return column;
    };
    if (ghosts > 0)
      readBlock({stem + endingOf(".O."), partOf(".O.")}, firstRow, ghosts, otherColumn, entries);
    firstRow += readBlock(
        {stem + endingOf(".D."), partOf(".D.")}, firstRow, entries.columns - firstColumn,
        [&](long long j) { return firstColumn + j; }, entries);
  }
  return matrixOf(stem, entries);
}

}  // namespace KForm::Details
