#include "linalg/KForm_System.hpp"

#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

constexpr double dominantFactor = 100;

Energies energiesAsAssembled(const Matrix& A) {
  const auto diagonal = Kernels::diagonalOf(A.local);
  return {diagonal, diagonal};
}

Matrix squareViewOf(const Context& context, const CrsMatrix& matrix) {
  const Space space(matrix.getRowMap());
  return viewOf(context, matrix, space, space);
}

}  // namespace

NullSpaceFindings operator+(const NullSpaceFindings& a, const NullSpaceFindings& b) {
  return {a.dropped + b.dropped, a.hasTinyEnergy || b.hasTinyEnergy,
          std::max(a.roundingShare, b.roundingShare), std::max(a.condition, b.condition)};
}

System::System(const Context& context, const CrsMatrixPtr& matrix)
    : System(squareViewOf(context, *matrix), matrix->getRowMap()) {
  tpetra_ = matrix;
  isAssembled_ = true;
}

System::System(const Matrix& matrix, const MapPtr& unknowns)
    : System(matrix, unknowns.is_null() ? matrix.rows : unknowns, {}, energiesAsAssembled(matrix)) {}

System::System(Matrix matrix, MapPtr unknowns, LaneRoles roles, Energies energies)
    : matrix_(std::move(matrix)),
      unknowns_(std::move(unknowns)),
      roles_(roles),
      energies_(std::move(energies)),
      dominant_(lanes() == 1 ? Kernels::outweighedRows(matrix_.local, diagonal(), dominantFactor)
                             : Array<double>()),
      constrained_(lanes() == 1 ? Kernels::outweighedRows(matrix_.local, {}, 1, dominant_)
                                : Array<double>()) {}

System System::in(const Context& other) const {
  System result = *this;
  result.matrix_ = matrix_.in(other);
  return result;
}

System System::withRounding(const Array<double>& rounding) const {
  System result = *this;
  result.energies_.rounding = rounding;
  return result;
}

System System::withFindings(const NullSpaceFindings& findings) const {
  System result = *this;
  result.energies_.findings = energies_.findings + findings;
  return result;
}

System System::sharedWithTpetra() const {
  System result = *this;
  if (tpetra_.is_null())
    std::tie(result.tpetra_, result.matrix_) = shareWithTpetra(matrix_, unknowns_, unknowns_, false);
  return result;
}

System System::sortedForTpetra() const {
  System result = *this;
  if (lanes() > 1 || !tpetra_.is_null() ||
      maxOverRanks(matrix_.comm(), Kernels::largestMagnitude(Kernels::flagsOfValue(diagonal(), 0))) > 0)
    return result;
  std::tie(result.tpetra_, result.matrix_) = shareWithTpetra(matrix_, unknowns_, unknowns_, true);
  result.isAssembled_ = true;
  return result;
}

CrsMatrixPtr System::assembled() const {
  return isAssembled_ ? tpetra_
                      : assemble(matrix_, unknowns_, lanes(), unknowns_, energies_.reference).getConst();
}

void System::apply(const MultiVector& X, MultiVector& Y, double alpha, double beta) const {
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) {
    const auto x = matrix_.columns->withGhosts(readColumn(X, j), lanes());
    Vectors::apply(context(), matrix_.local, x, writeColumn(Y, j), alpha, beta);
  }
}

void System::residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const {
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) {
    const auto x = matrix_.columns->withGhosts(readColumn(X, j), lanes());
    Vectors::residual(context(), matrix_.local, readColumn(B, j), x, writeColumn(R, j));
  }
}

}  // namespace KForm::Details
