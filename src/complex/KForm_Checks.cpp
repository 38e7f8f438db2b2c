#include "complex/KForm_Checks.hpp"

#include <cmath>

#include "base/KForm_Text.hpp"
#include "kernels/KForm_Diagonals.hpp"
#include "kernels/KForm_Probes.hpp"

namespace KForm::Details {
namespace {

std::string rowName(const Map& rows, int row) {
  return text("row ", rows.getGlobalElement(row), " (counting from ", rows.getIndexBase(), ")");
}

void checkDiagonal(const System& A) {
  const int row = Kernels::firstNegative(A.diagonal());
  std::string message;
  if (row < A.matrix().local.rows) {
    message = text("A has a negative diagonal entry in ", rowName(*A.unknowns(), row),
                   ". KForm needs a positive semi-definite matrix: check the signs of the stiffness and mass "
                   "terms. For K - w^2 M, give it K + w^2 M, and use GMRES.");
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

Matrix checkedSquare(const CrsMatrixPtr& matrix, const std::string& name, const Space& space,
                     const std::string& cells) {
  checkUsable(*matrix, name, *space.user);
  const long long rows = globalSize(*matrix->getRangeMap());
  const long long columns = globalSize(*matrix->getDomainMap());
  if (rows != globalSize(*space.user) || columns != rows) {
    fail(name, " is ", rows, " by ", columns, " but there are ", globalSize(*space.user), " ", cells,
         ". Give it a row and a column for each.");
  }
  return checkedCopy(matrix, name, space, cells, space, cells);
}

SystemPtr squareSystem(const CrsMatrixPtr& A) {
  checkUsable(*A, "A", *A->getRowMap());
  const MapPtr unknowns = A->getRangeMap();
  if (globalSize(*unknowns) != globalSize(*A->getDomainMap())) {
    fail("A has ", globalSize(*unknowns), " rows and ", globalSize(*A->getDomainMap()),
         " columns. Give a square matrix.");
  }
  if (!unknowns->isSameAs(*A->getDomainMap())) {
    fail("The domain and range maps of A differ. Pass the same map for both to its fillComplete.");
  }
  return std::make_shared<const System>(withRowMap(A, unknowns));
}

CheckedMatrix checkedMatrix(SystemPtr A, bool mustBeSymmetric) {
  const Matrix matrix = A->matrix();
  const Halo& halo = *matrix.columns;
  const auto isFixed = halo.extended(A->constrainedOrPenalised(), 1);
  const Survey survey =
      Kernels::survey(matrix.local, halo.numbering(), halo.extended(A->diagonal(), 1), isFixed);
  const double asymmetry = std::abs(totalOverRanks(matrix.comm(), survey.asymmetry));
  if (!std::isfinite(asymmetry)) checkFinite(matrix, *A->unknowns(), "A");
  // Entries that were rounded to single precision, each by itself, still pass.
  CheckedMatrix checked{A, asymmetry <= 1e-6 * std::sqrt(static_cast<double>(globalSize(*matrix.rows))), {}};
  if (!checked.wasSymmetric && mustBeSymmetric) fail(asymmetryMessage());
  const bool isCoupled = sumOverRanks(matrix.comm(), survey.couplings) > 0;
  if (isCoupled || !checked.wasSymmetric) {
    const Matrix apart = matrix.with(Kernels::decoupled(matrix.local, isFixed));
    // Each keeps a pattern of its own, since the user's matrix may not outlive it.
    const Matrix own =
        checked.wasSymmetric ? localised(apart.rows, apart.rows, globalRows(apart)) : symmetricPart(apart);
    checked.system = std::make_shared<const System>(own, A->unknowns());
  }
  if (isCoupled)
    checked.notes.emplace_back(
        "Some constrained rows have a penalty, a negative diagonal or columns that are not cleared. CG must "
        "start from their values, as kform solve and setBoundaryValues make it.");
  if (!checked.wasSymmetric)
    checked.notes.emplace_back("A is not symmetric. The preconditioner is that of its symmetric part.");
  checkDiagonal(*checked.system);
  return checked;
}

std::string asymmetryMessage() {
  return "A is not symmetric, also apart from its constrained rows, so CG and MINRES cannot solve it. Give "
         "both triangles if only one is there; otherwise use GMRES, and set \"problem: symmetric\" to false.";
}

void checkFit(const System& A, const Matrix& D, const std::string& name) {
  const Sparse& local = A.matrix().local;
  const StarVotes votes =
      Kernels::starVotes(local, D.local, Kernels::transpose(D.local, D.columns->size()), A.constrained());
  const auto total = [&](int count) { return sumOverRanks(D.comm(), count); };
  const char* escape = ". If it is right as it is, set \"check: derivatives\" to false.";
  const long long stars = total(votes.stars);
  const long long judged = total(votes.judged);
  const long long members = total(votes.members);
  // A Hodge Laplacian's terms may cancel within stars too, but it has few modes near its kernel.
  const auto hasLargeKernel = [&] {
    return total(static_cast<int>(Kernels::softModes(local))) > total(local.rows) / 30;
  };
  if ((members >= 50 && 2 * total(votes.astray) > members) ||
      (judged >= 8 && 4 * total(votes.broken) > judged && hasLargeKernel())) {
    fail(name,
         " does not belong to A: rows that share a column in it are not coupled in A. Number its rows as A's "
         "are, on the same mesh",
         escape);
  }
  if (stars >= 8 && 4 * total(votes.misoriented) > stars) {
    fail(name,
         " does not belong to A: its columns are near A's kernel only with other signs. Orient its rows as "
         "A's unknowns are",
         escape);
  }
}

}  // namespace KForm::Details
