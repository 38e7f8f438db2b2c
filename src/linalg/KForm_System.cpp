#include "linalg/KForm_System.hpp"

#include <cfloat>

#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {

namespace {

/// The energy, relative to the reference, that a null vector gains when its prolongator is rounded to single
/// precision.
constexpr double singlesRounding = 3e-14;
/// An energy below this multiple of its rounding does not show in any residual, and may be lost on a coarse
/// level.
constexpr double tinyEnergy = 1e6;

}  // namespace

System::System(const Context& context, CrsMatrixPtr matrix)
    : shared_(std::move(matrix)), assembled_(shared_), unknowns_(assembled_->getRowMap()) {
  const Space space(unknowns_);
  matrix_ = viewOf(context, *assembled_, space, space);
  diagonal_ = Kernels::diagonalOf(matrix_.local);
  reference_ = diagonal_;
}

System::System(Matrix matrix, const MapPtr& unknowns)
    : matrix_(std::move(matrix)),
      unknowns_(unknowns.is_null() ? matrix_.rows : unknowns),
      diagonal_(Kernels::diagonalOf(matrix_.local)),
      reference_(diagonal_) {}

System::System(const System& fine, const Matrix& P, LaneRoles roles, MapPtr unknowns,
               KernelTolerance tolerance)
    : System(galerkinProduct(P, fine.matrix_), fine, P, roles, std::move(unknowns), tolerance) {}

System::System(Matrix product, const System& fine, const Matrix& P, LaneRoles roles, MapPtr unknowns,
               KernelTolerance tolerance)
    : matrix_(std::move(product)),
      roles_(roles),
      unknowns_(std::move(unknowns)),
      diagonal_(Kernels::diagonalOf(matrix_.local)),
      reference_(weightedSquares(P, fine.reference_, fine.lanes())),
      rounding_(P.columns->summed(
          Kernels::propagatedRounding(P.local, P.columns->size(), fine.rounding(), fine.lanes()), P.lanes())),
      kernelRecord_(fine.kernelRecord_) {
  if (fine.lanes() < lanes())
    Kernels::raiseTo(rounding_, singlesRounding, reference_, lanes(), roles_.gradient);
  const Array<double> shown = tolerance ? Array<double>() : measureRounding();
  switchOffKernel(fine, tolerance);
  if (roles_.gradient >= 0 && !tolerance) restoreRowSums(fine, P, shown);
  if (roles_.damping != 1) {
    for (const auto& values : {matrix_.local.values, diagonal_, reference_, rounding_})
      Kernels::scaleFirstLanes(values, lanes(), roles_.vectors, 1 / roles_.damping);
  }
  roles_ = {roles_.vectors, roles_.used};
}

Array<double> System::rounding() const {
  if (rounding_.size() > 0) return rounding_;
  auto bounds = Vectors::magnitudes(diagonal_);
  Vectors::scale(bounds, assumedRounding_);
  return bounds;
}

void System::assumeRounding(double share) const {
  assumedRounding_ = share;
  rounding_ = {};
}

// Without rounding, the potentials' matrix D^T A D is semi-definite, however small the mass. So a negative
// part is rounding, and the bound nearby rises to roundingMargin times that part.
Array<double> System::measureRounding() {
  constexpr int rings = 2;  // One ring of neighbours is too small a sample on a mesh of millions.
  const Halo& halo = *matrix_.columns;
  auto shown =
      Kernels::observedRounding(matrix_.local, halo.extended(diagonal_, lanes()),
                                halo.extended(reference_, lanes()), halo.extended(rounding_, lanes()));
  if (roundingMargin * maxOverRanks(matrix_.comm(), Kernels::largestMagnitude(shown)) <= 1) return shown;
  for (int ring = 0; ring < rings; ++ring)
    shown = Kernels::largestNearby(matrix_.local, halo.extended(shown, lanes()));
  Kernels::inflate(rounding_, roundingMargin, shown);
  return shown;
}

void System::switchOffKernel(const System& fine, KernelTolerance tolerance) {
  hasNegatedRows_ = Kernels::zeroSmall(diagonal_, reference_, tolerance.value_or(1),
                                       tolerance ? reference_ : rounding_) > 0;
  // An unknown without any rounding has an empty row already.
  const int off = Kernels::countBelow(diagonal_, rounding_, DBL_EPSILON);
  if (sumOverRanks(matrix_.comm(), off) > 0)
    Kernels::switchOff(matrix_.local, matrix_.columns->extended(diagonal_, lanes()));
  if (hasNegatedRows_) diagonal_ = Kernels::diagonalOf(matrix_.local);
  hasNegatedRows_ = hasNegatedRows_ || fine.hasNegatedRows_;
  const int dropped = Kernels::countBelow(diagonal_, rounding_, DBL_EPSILON);
  kernelRecord_->dropped += dropped;
  if (fine.lanes() > 1) return;
  const double share =
      Kernels::largestMagnitude(Vectors::products(rounding_, Kernels::reciprocals(diagonal_)));
  kernelRecord_->roundingShare = std::max(kernelRecord_->roundingShare, share);
  kernelRecord_->hasTinyEnergy |= dropped > 0 || share * tinyEnergy > 1;
}

// Resets the diagonal of the gradient lane so that its row sums are G^T A (G 1), with G that lane of P.
//
// Rounding in A harms the energy of a smooth potential no more than that of a rough one. Rounding in the
// product G^T A G does, since it spoils the zero row sums, and it can hide a small mass. With the sums
// restored, the coarser levels resolve that mass as well as this level does.
void System::restoreRowSums(const System& fine, const Matrix& P, const Array<const double>& shown) {
  const auto lane = [&](const Array<const double>& records) {
    return Kernels::laneOf(records, lanes(), roles_.gradient);
  };
  const auto diagonal = lane(diagonal_);
  const auto bounds = lane(rounding_);
  // On n nodes in d dimensions, the smoothest potential has n^(-2/d) times the energy of a rough one.
  const double safeEnergy =
      2 * std::pow(static_cast<double>(globalSize(*matrix_.rows)), 2.0 / (roles_.vectors == 2 ? 2 : 3));
  const int endangered =
      Kernels::countBelow(diagonal, bounds, safeEnergy) - Kernels::countBelow(diagonal, bounds, 1);
  if (sumOverRanks(matrix_.comm(), endangered) == 0 ||
      sumOverRanks(matrix_.comm(), hasNegatedRows_ ? 1 : 0) > 0)
    return;

  const Matrix gradient = P.with({P.local.rows, 1, P.local.offsets, P.local.columns, lane(P.local.values)});
  // G 1 is zero except next to the essential boundary and to potentials that are switched off.
  const auto ofConstant = times(gradient, Kernels::signs(diagonal));
  matrix_ = symmetricPart(matrix_);
  const auto sums = transposeTimes(gradient, times(fine.matrix_, ofConstant));
  Kernels::setRowSums(matrix_.local, roles_.gradient, sums);
  diagonal_ = Kernels::diagonalOf(matrix_.local);

  // New bound: assemblyRounding * diagonal, plus a row sum's own error bound where the sum is no larger.
  const auto left =
      transposeTimes(absolute(gradient), Vectors::products(Vectors::magnitudes(ofConstant), fine.rounding()));
  Kernels::inflate(left, roundingMargin, lane(shown));
  Vectors::update(-1, left, 1, sums);
  Kernels::replaceWhereAbove(sums, 0, filled("zeros", left.size(), 0.0), left);
  Vectors::update(assemblyRounding, diagonal, 1, left);
  Kernels::setLane(rounding_, lanes(), roles_.gradient, left);
}

const Kernels::DiagonalRows& System::diagonalRows() const {
  if (!diagonalRows_) diagonalRows_ = Kernels::diagonalRows(matrix_.local, diagonal_);
  return *diagonalRows_;
}

const CrsMatrixPtr& System::shared() const {
  if (shared_.is_null()) shared_ = handOver(matrix_, unknowns_, unknowns_, false);
  return shared_;
}

const CrsMatrixPtr& System::assembled() const {
  if (!assembled_.is_null()) return assembled_;
  const bool needsCopy =
      lanes() > 1 || (!shared_.is_null() && !shared_->getCrsGraph()->isSorted()) ||
      maxOverRanks(matrix_.comm(), Kernels::largestMagnitude(Kernels::flagsOfValue(diagonal_, 0))) > 0;
  if (!needsCopy && shared_.is_null()) shared_ = handOver(matrix_, unknowns_, unknowns_, true);
  assembled_ = needsCopy ? assemble(matrix_, unknowns_, lanes(), unknowns_, reference_).getConst() : shared_;
  return assembled_;
}

void System::apply(const MultiVector& X, MultiVector& Y, double alpha, double beta) const {
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) {
    const auto x = matrix_.columns->extended(readColumn(X, j), lanes(), work_);
    Vectors::apply(context(), matrix_.local, x, writeColumn(Y, j), alpha, beta);
  }
}

void System::residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const {
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) {
    const auto x = matrix_.columns->extended(readColumn(X, j), lanes(), work_);
    Vectors::residual(context(), matrix_.local, readColumn(B, j), x, writeColumn(R, j));
  }
}

}  // namespace KForm::Details
