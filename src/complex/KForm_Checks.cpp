#include "complex/KForm_Checks.hpp"

#include "base/KForm_Text.hpp"
#include "kernels/KForm_Diagonals.hpp"

namespace KForm::Details {
namespace {

std::string rowName(const Map& rows, int row) {
  return text("row ", rows.getGlobalElement(row), " (counting from ", rows.getIndexBase(), ")");
}

void checkDiagonal(const System& A) {
  const int row = Kernels::firstNegative(A.diagonal());
  std::string message;
  if (row < A.matrix().local.rows) {
    message = text(
        "A has a negative diagonal entry in ", rowName(*A.unknowns(), row),
        ". KForm needs a positive semi-definite matrix: check the signs of the stiffness and mass terms.");
  }
  failTogether(A.matrix().comm(), message);
}

}  // namespace

void checkUsable(const CrsMatrix& matrix, const std::string& name, const Map& unknowns) {
  if (!matrix.isFillComplete()) fail(name, " is not fill-complete. Call its fillComplete first.");
  if (matrix.getComm()->getSize() != unknowns.getComm()->getSize()) {
    fail(name, " lives on ", matrix.getComm()->getSize(), " ranks but A on ", unknowns.getComm()->getSize(),
         ". Build both on the same communicator.");
  }
}

void checkFinite(const Matrix& matrix, const Map& rows, const std::string& name) {
  const int row = Kernels::firstRowNotFinite(matrix.local);
  std::string message;
  if (row < matrix.local.rows) {
    message = text(name, " holds a NaN or an infinity in ", rowName(rows, row), ". Check its assembly.");
  }
  failTogether(matrix.comm(), message);
}

void checkNumbering(const Map& map, const Map& others, const std::string& what, const std::string& cells) {
  if (isCoveredBy(map, others)) return;
  fail("The global indices of ", what, " are not those of the ", cells, " in the other inputs (",
       map.getMinAllGlobalIndex(), " to ", map.getMaxAllGlobalIndex(), " against ",
       others.getMinAllGlobalIndex(), " to ", others.getMaxAllGlobalIndex(), "). Number the ", cells,
       " alike everywhere.");
}

Matrix checkedCopy(const CrsMatrixPtr& matrix, const std::string& name, const Space& rows,
                   const std::string& rowCells, const Space& columns, const std::string& columnCells,
                   double negligible) {
  checkNumbering(*matrix->getRangeMap(), *rows.user, "the rows of " + name, rowCells);
  checkNumbering(*matrix->getDomainMap(), *columns.user, "the columns of " + name, columnCells);
  const CrsMatrixPtr moved = withRowMap(matrix, rows.user);
  const Matrix view = viewOf(*moved, rows, columns);
  checkFinite(view, *rows.user, name);
  return view.with(Kernels::withoutZeros(view.local, negligible));
}

SystemPtr checkedSystem(const CrsMatrixPtr& A) {
  checkUsable(*A, "A", *A->getRowMap());
  const MapPtr unknowns = A->getRangeMap();
  if (globalSize(*unknowns) != globalSize(*A->getDomainMap())) {
    fail("A has ", globalSize(*unknowns), " rows and ", globalSize(*A->getDomainMap()),
         " columns. Give a square matrix.");
  }
  if (!unknowns->isSameAs(*A->getDomainMap())) {
    fail("The domain and range maps of A differ. Pass the same map for both to its fillComplete.");
  }
  auto system = std::make_shared<const System>(withRowMap(A, unknowns));
  checkFinite(system->matrix(), *unknowns, "A");
  checkDiagonal(*system);
  return system;
}

}  // namespace KForm::Details
