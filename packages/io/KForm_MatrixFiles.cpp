#include "io/KForm_MatrixFiles.hpp"

#include "io/KForm_HypreIJ.hpp"
#include "io/KForm_InputFile.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "io/KForm_Scanner.hpp"

namespace KForm::Details {

HostMatrix readMatrix(const std::string& path) {
  auto parts = hypreParts(path);
  if (parts.empty()) parts = {path};
  const std::string contents = readFile(parts.front());
  if (parts.size() == 1 && isMatrixMarket(contents)) return parseMatrixMarket(parts.front(), contents);
  if (!isHypreIJ(contents)) {
    fail(parts.front(), " starts with ", shown(Scanner("", contents).restOfLine()),
         ", so it is neither Matrix Market nor hypre's IJ text. Write it in one of these formats.");
  }
  HypreReader reader;
  reader.addPart(parts.front(), contents);
  for (std::size_t part = 1; part < parts.size(); ++part) reader.addPart(parts[part], readFile(parts[part]));
  return reader.matrix();
}

Table readTable(const std::string& path, int expectedRows) {
  HostMatrix matrix = readMatrix(path);
  if (matrix.rows != expectedRows && matrix.columns == expectedRows) matrix = transposed(matrix);
  constexpr int mostSparseColumns = 64;
  const auto size = static_cast<std::size_t>(matrix.rows) * matrix.columns;
  if (matrix.columns == 0 || (matrix.columns > mostSparseColumns && matrix.values.size() < size)) {
    fail(path, " holds a sparse matrix of ", matrix.rows, " by ", matrix.columns,
         ", where vectors are expected. Check the file's name.");
  }
  return dense(matrix);
}

}  // namespace KForm::Details
