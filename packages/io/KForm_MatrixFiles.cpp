#include "io/KForm_MatrixFiles.hpp"

#include <algorithm>
#include <filesystem>

#include "base/KForm_Text.hpp"
#include "io/KForm_HypreIJ.hpp"
#include "io/KForm_HypreParallel.hpp"
#include "io/KForm_InputFile.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "io/KForm_PetscBinary.hpp"
#include "io/KForm_PlainNumbers.hpp"

namespace KForm::Details {
namespace {

/// Empty unless the path names hypre's parallel format. Without its INFO files, a vector counts only if it
/// has the expected rows.
std::optional<FileMatrix> readHypreParallel(const std::string& path, std::optional<int> expectedRows) {
  const std::string stem = isPresent(path) ? hypreStem(path) : path;
  const PartSource parts = [&](const std::string& ending) {
    return isPresent(stem + ending) ? std::optional(readFile(stem + ending)) : std::nullopt;
  };
  const std::string ending = path.substr(stem.size());
  const bool isIJ = ending.size() == 6 && ending.find_first_not_of("0123456789", 1) == std::string::npos;
  if (isIJ || (ending.empty() && (isPresent(path) || isPresent(path + ".00000")))) return std::nullopt;
  const bool hasInfo = isPresent(stem + ".INFO.0");
  if (hasInfo && isPresent(stem + ".D.0")) return parseHypreMatrix(stem, parts);
  if (!isPresent(stem + ".0") || (!hasInfo && !(expectedRows && isHypreVectorPart(readFile(stem + ".0")))))
    return std::nullopt;
  FileMatrix vectors = parseHypreVector(stem, parts);
  return hasInfo || vectors.real.rows == expectedRows ? std::optional(std::move(vectors)) : std::nullopt;
}

int blockSizeBeside(const std::string& path, const std::string& kind) {
  std::error_code unknown;
  const auto size = std::filesystem::file_size(path + ".info", unknown);
  return unknown || size == 0 ? 1 : petscBlockSize(readFile(path + ".info"), kind);
}

/// PETSc holds the components of each node side by side.
HostMatrix unblocked(const HostMatrix& vector, int blockSize) {
  std::vector<Triplet> entries;
  for (int i = 0; i < vector.rows; ++i) {
    if (vector.offsets[i] < vector.offsets[i + 1])
      entries.push_back({i / blockSize, i % blockSize, vector.values[vector.offsets[i]]});
  }
  return vector.columns == 0 ? vector : fromTriplets(vector.rows / blockSize, blockSize, entries);
}

/// Tpetra writes a matrix by its global indices, but vectors rank after rank. Xpetra adds their map as
/// map_NAME, with an index and a rank for each row.
void sortByMapBeside(const std::string& path, Parts<Table>& vectors) {
  const std::filesystem::path file = path;
  const std::string name = file.parent_path() / ("map_" + file.filename().string());
  const std::string contents = isPresent(name) ? readFile(name) : "";
  if (contents.find("Tpetra::Map") == std::string::npos) return;
  const Table pairs = dense(parseMatrixMarket(name, contents).real);
  const int rows = vectors.real.rows;
  std::vector<std::pair<double, int>> order;
  for (int i = 0; 2 * i < pairs.rows && pairs.columns == 1; ++i) order.emplace_back(pairs(2 * i, 0), i);
  std::sort(order.begin(), order.end());
  const auto isRepeated = [](const auto& a, const auto& b) { return a.first == b.first; };
  if (static_cast<int>(order.size()) != rows ||
      std::adjacent_find(order.begin(), order.end(), isRepeated) != order.end())
    fail(name, " does not give each of the ", rows, " rows of ", path,
         " an index of its own. Write both again, from a one-to-one map.");
  for (Table* part : {&vectors.real, &vectors.imaginary}) {
    const Table given = *part;
    for (int j = 0; j < given.columns; ++j) {
      for (int i = 0; i < rows; ++i) (*part)(i, j) = given(order[i].second, j);
    }
  }
}

/// A table is wanted if rows are expected.
FileMatrix readAnyFormat(const std::string& path, std::optional<int> expectedRows) {
  if (auto parallel = readHypreParallel(path, expectedRows)) return std::move(*parallel);
  const bool wantsTable = expectedRows.has_value();
  const auto parts = hypreParts(path);
  const std::string& first = parts.empty() ? path : parts.front();
  const std::string contents = readFile(first);
  if (parts.size() <= 1 && isMatrixMarket(contents)) return parseMatrixMarket(first, contents);
  if (parts.size() <= 1 && isPetscBinary(contents)) return parsePetscBinary(first, contents, wantsTable);
  if (contents.rfind("MATLAB 5.0", 0) == 0 || contents.rfind("MATLAB 7.3", 0) == 0) {
    fail(first,
         " is one of MATLAB's binary files. Write triplets instead: [i, j, v] = find(A); writematrix([i, j, "
         "v], 'A.txt').");
  }
  if (parts.empty() && !isHypreIJ(contents)) return parsePlainNumbers(first, contents, wantsTable);
  HypreReader reader;
  reader.addPart(first, contents);
  for (std::size_t part = 1; part < parts.size(); ++part) reader.addPart(parts[part], readFile(parts[part]));
  return reader.matrix();
}

template <class Part>
Part realPartOf(const std::string& path, Parts<Part> whole) {
  if (whole.isComplex())
    fail(path, " is complex, but only the matrix and the right side may be. Write its real part.");
  return std::move(whole.real);
}

}  // namespace

FileMatrix readComplexMatrix(const std::string& path) { return readAnyFormat(path, std::nullopt); }

int blockSizeOfMatrix(const std::string& path) { return blockSizeBeside(path, "mat"); }

Parts<Table> readComplexTable(const std::string& path, int expectedRows) {
  FileMatrix parts = readAnyFormat(path, expectedRows);
  if (parts.real.columns == 1 && parts.real.rows > expectedRows) {
    const int blockSize = blockSizeBeside(path, "vec");
    if (parts.real.rows == 1LL * blockSize * expectedRows)
      parts = {unblocked(parts.real, blockSize), unblocked(parts.imaginary, blockSize)};
  }
  if (parts.real.rows != expectedRows && parts.real.columns == expectedRows)
    parts = {transposed(parts.real), transposed(parts.imaginary)};
  const HostMatrix& matrix = parts.real;
  constexpr int mostSparseColumns = 64;
  const auto size = static_cast<std::size_t>(matrix.rows) * matrix.columns;
  const bool isSparse =
      matrix.values.size() < size && (matrix.columns > mostSparseColumns || matrix.rows != expectedRows);
  if (matrix.columns == 0 || isSparse) {
    fail(path, " holds a sparse matrix of ", matrix.rows, " by ", matrix.columns, ", where vectors of ",
         expectedRows, " rows are expected. Check the file's name.");
  }
  Parts<Table> vectors{dense(matrix), dense(parts.imaginary)};
  sortByMapBeside(path, vectors);
  return vectors;
}

HostMatrix readMatrix(const std::string& path) { return realPartOf(path, readComplexMatrix(path)); }

Table readTable(const std::string& path, int expectedRows) {
  return realPartOf(path, readComplexTable(path, expectedRows));
}

}  // namespace KForm::Details
