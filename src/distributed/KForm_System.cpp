#include "distributed/KForm_System.hpp"

#include "kernels/KForm_Apply.hpp"
#include "kernels/KForm_Diagonals.hpp"

namespace KForm::Details {

System::System(CrsMatrixPtr matrix) : assembled_(std::move(matrix)), unknowns_(assembled_->getRowMap()) {
  const Space space(unknowns_);
  matrix_ = viewOf(*assembled_, space, space);
  diagonal_ = Kernels::diagonalOf(matrix_.local);
  reference_ = diagonal_;
}

System::System(Matrix matrix, const MapPtr& unknowns)
    : matrix_(std::move(matrix)),
      unknowns_(unknowns.is_null() ? matrix_.rows : unknowns),
      diagonal_(Kernels::diagonalOf(matrix_.local)),
      reference_(diagonal_) {}

System::System(const System& fine, const Matrix& P, LaneRoles roles, MapPtr unknowns, double tolerance)
    : System(galerkinProduct(P, fine.matrix_), fine, P, roles, std::move(unknowns), tolerance) {}

System::System(Matrix product, const System& fine, const Matrix& P, LaneRoles roles, MapPtr unknowns,
               double tolerance)
    : matrix_(std::move(product)),
      roles_(roles),
      unknowns_(std::move(unknowns)),
      diagonal_(Kernels::diagonalOf(matrix_.local)),
      reference_(weightedSquares(P, fine.reference_, fine.lanes())) {
  hasNegatedRows_ = Kernels::zeroSmall(diagonal_, reference_, tolerance) > 0;
  Kernels::switchOff(matrix_.local, matrix_.columns->extended(diagonal_, lanes()));
  if (hasNegatedRows_) diagonal_ = Kernels::diagonalOf(matrix_.local);
  hasNegatedRows_ = hasNegatedRows_ || fine.hasNegatedRows_;
}

Array<const double> System::constrained() const {
  if (constrained_.size() == 0) constrained_ = Kernels::constrainedRows(matrix_.local);
  return constrained_;
}

const CrsMatrixPtr& System::assembled() const {
  if (assembled_.is_null()) assembled_ = assemble(matrix_, unknowns_, lanes(), unknowns_, reference_);
  return assembled_;
}

void System::apply(const MultiVector& X, MultiVector& Y, double alpha, double beta) const {
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) {
    const auto x = matrix_.columns->extended(readColumn(X, j), lanes(), work_);
    Kernels::apply(matrix_.local, x, writeColumn(Y, j), alpha, beta);
  }
}

void System::residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const {
  Tpetra::deep_copy(R, B);
  apply(X, R, -1, 1);
}

}  // namespace KForm::Details
