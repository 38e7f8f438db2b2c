#include "io/KForm_MatrixFiles.hpp"

#include "base/KForm_Text.hpp"
#include "io/KForm_HypreIJ.hpp"
#include "io/KForm_InputFile.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "io/KForm_PetscBinary.hpp"
#include "io/KForm_PlainNumbers.hpp"

namespace KForm::Details {
namespace {

FileMatrix readAnyFormat(const std::string& path, bool wantsTable) {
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

FileMatrix readComplexMatrix(const std::string& path) { return readAnyFormat(path, false); }

Parts<Table> readComplexTable(const std::string& path, int expectedRows) {
  FileMatrix parts = readAnyFormat(path, true);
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
  return {dense(matrix), dense(parts.imaginary)};
}

HostMatrix readMatrix(const std::string& path) { return realPartOf(path, readComplexMatrix(path)); }

Table readTable(const std::string& path, int expectedRows) {
  return realPartOf(path, readComplexTable(path, expectedRows));
}

}  // namespace KForm::Details
