#include "precision/KForm_CoarseSystem.hpp"

#include <cmath>

#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_RoundingKernels.hpp"

namespace KForm::Details {
namespace {

Array<double> shareOfDiagonal(const System& A, double share) {
  auto bounds = Vectors::magnitudes(A.diagonal());
  Vectors::scale(bounds, share);
  return bounds;
}

/// Step 1.
Energies carriedDown(const Matrix& product, const System& fine, const Matrix& P, int gradientLane) {
  Energies energies{
      Kernels::diagonalOf(product.local), weightedSquares(P, fine.energies().reference, fine.lanes()),
      P.columns->summed(
          Kernels::propagatedRounding(P.local, P.columns->size(), roundingOf(fine), fine.lanes()),
          P.lanes())};
  // A prolongator to lanes is rounded to single precision, so its image of a null vector has an energy of
  // about singleRounding^2 * reference. The gradient lane is exact.
  if (fine.lanes() < P.lanes()) {
    Kernels::raiseTo(energies.rounding, 2 * singleRounding * singleRounding, energies.reference, P.lanes(),
                     gradientLane);
  }
  return energies;
}

/// Whether the tiny energies are those of a wave on very fine cells. Rounding gives them both signs, except
/// on a regular grid, where all rows are rounded alike. So the entries must not look rounded either.
bool hasTinyNegativeMass(const System& fine, const Energies& energies) {
  constexpr int negativesPerPositive = 20;
  constexpr int digitsOfImportedRounding = 11;
  if (fine.lanes() > 1) return false;
  const Comm& comm = fine.matrix().comm();
  const auto [negative, positive] = Kernels::countTinyBySign(energies.diagonal, energies.reference);
  if (sumOverRanks(comm, negative - 1LL * negativesPerPositive * positive) < negativesPerPositive)
    return false;
  const bool isRounded = fine.energies().rounding.size() > 0 ||
                         Kernels::looksLikeDecimals(fine.matrix().local.values, digitsOfImportedRounding);
  return sumOverRanks(comm, fine.matrix().local.rows > 0 && isRounded ? 1 : 0) == 0;
}

/// Step 2. Returns the observed rounding, as a multiple of the old bound.
Array<double> raiseToObserved(const Matrix& A, const Energies& energies) {
  constexpr int rings = 2;  // One ring of neighbours is too small a sample on a mesh of millions.
  const auto withGhosts = [&](const Array<double>& values) { return A.columns->extended(values, A.lanes()); };
  auto observed = Kernels::observedRounding(A.local, withGhosts(energies.diagonal),
                                            withGhosts(energies.reference), withGhosts(energies.rounding));
  if (roundingMargin * maxOverRanks(A.comm(), Kernels::largestMagnitude(observed)) <= 1) return observed;
  for (int ring = 0; ring < rings; ++ring) observed = Kernels::largestNearby(A.local, withGhosts(observed));
  Kernels::inflate(energies.rounding, roundingMargin, observed);
  return observed;
}

/// The number of unknowns that step 3 has switched off on this rank. An unknown whose bound is zero had an
/// empty row from the start, and does not count.
int countSwitchedOff(const Energies& energies) {
  return Kernels::countBelow(energies.diagonal, energies.rounding, DBL_EPSILON);
}

/// Step 3. An energy counts as negative below -accuracy * reference.
void switchOffNullSpace(const Matrix& A, Energies& energies, NullSpaceTolerance tolerance, double accuracy) {
  energies.hasNegatedRows =
      Kernels::zeroSmall(energies.diagonal, energies.reference, tolerance.value_or(1),
                         tolerance ? energies.reference : energies.rounding, accuracy) > 0;
  if (sumOverRanks(A.comm(), countSwitchedOff(energies)) > 0)
    Kernels::switchOff(A.local, A.columns->extended(energies.diagonal, A.lanes()));
  if (energies.hasNegatedRows) energies.diagonal = Kernels::diagonalOf(A.local);
}

/// `areLocal` says whether each unknown is a local direction of the finest level, such as one potential. That
/// does not hold below a level of several lanes, nor for the potential lanes of faces, whose columns may be
/// mere rounding. There only the dropped unknowns are counted.
NullSpaceFindings findingsIn(const Energies& energies, bool areLocal) {
  const int dropped = countSwitchedOff(energies);
  if (!areLocal) return {dropped};
  const double share = Kernels::largestMagnitude(
      Vectors::products(energies.rounding, Kernels::reciprocals(energies.diagonal)));
  // An energy that is known to fewer than six digits shows in no residual, and may be lost on a coarser
  // level.
  return {dropped, dropped > 0 || share > storedRounding, share,
          Kernels::largestMagnitude(
              Vectors::products(energies.reference, Kernels::reciprocals(energies.diagonal)))};
}

/// Whether the smoothest potential's energy may be lost in the rounding of the gradient lane.
bool endangersSmoothPotentials(const Matrix& A, const Energies& energies, LaneRoles roles) {
  const auto diagonal = Kernels::laneOf(energies.diagonal, A.lanes(), roles.gradient);
  const auto bounds = Kernels::laneOf(energies.rounding, A.lanes(), roles.gradient);
  // On n nodes in d dimensions, the smoothest potential has n^(-2/d) times the energy of a rough one.
  const double safeEnergy =
      2 * std::pow(static_cast<double>(globalSize(*A.rows)), 2.0 / (roles.vectors == 2 ? 2 : 3));
  const int endangered =
      Kernels::countBelow(diagonal, bounds, safeEnergy) - Kernels::countBelow(diagonal, bounds, 1);
  return sumOverRanks(A.comm(), endangered) > 0 &&
         sumOverRanks(A.comm(), energies.hasNegatedRows ? 1 : 0) == 0;
}

/// Resets the diagonal of the gradient lane so that its row sums are G^T A (G 1), with G that lane of P.
///
/// Rounding in A harms the energy of a smooth potential no more than that of a rough one. Rounding in the
/// product G^T A G does, since it spoils the zero row sums, and it can hide a small mass. With the sums
/// restored, the coarser levels resolve that mass as well as this level does.
void restoreRowSums(Matrix& product, Energies& energies, const System& fine, const Matrix& P,
                    int gradientLane, const Array<const double>& observed) {
  const auto lane = [&](const Array<const double>& records) {
    return Kernels::laneOf(records, P.lanes(), gradientLane);
  };
  const auto diagonal = lane(energies.diagonal);
  const Matrix gradient = P.with({P.local.rows, 1, P.local.offsets, P.local.columns, lane(P.local.values)});
  // G 1 is zero except next to the essential boundary and to potentials that are switched off.
  const auto ofConstant = times(gradient, Kernels::signs(diagonal));
  product = symmetricPart(product);
  const auto sums = transposeTimes(gradient, times(fine.matrix(), ofConstant));
  Kernels::setRowSums(product.local, gradientLane, sums);
  energies.diagonal = Kernels::diagonalOf(product.local);

  // New bound: assemblyRounding * diagonal, plus a row sum's own error bound where the sum is no larger.
  const auto bounds = transposeTimes(absolute(gradient),
                                     Vectors::products(Vectors::magnitudes(ofConstant), roundingOf(fine)));
  Kernels::inflate(bounds, roundingMargin, lane(observed));
  Vectors::update(-1, bounds, 1, sums);
  Kernels::replaceWhereAbove(sums, 0, filled("zeros", bounds.size(), 0.0), bounds);
  Vectors::update(assemblyRounding, diagonal, 1, bounds);
  Kernels::setLane(energies.rounding, P.lanes(), gradientLane, bounds);
}

/// Steps 1 to 3 on product = P^T A P. Then it applies LaneRoles::damping.
SystemPtr boundedCoarseSystem(Matrix product, const System& fine, const Matrix& P, LaneRoles roles,
                              const MapPtr& unknowns, NullSpaceTolerance tolerance) {
  Energies energies = carriedDown(product, fine, P, roles.gradient);
  const bool isWave = !tolerance && hasTinyNegativeMass(fine, energies);
  const Array<double> observed = tolerance || isWave ? Array<double>() : raiseToObserved(product, energies);
  switchOffNullSpace(product, energies, tolerance, isWave ? importedRounding : singleRounding);
  energies.hasNegatedRows = energies.hasNegatedRows || fine.energies().hasNegatedRows;
  energies.findings = findingsIn(energies, fine.lanes() == 1 && roles.used - roles.vectors <= 1);
  if (roles.gradient >= 0 && !tolerance && !isWave && endangersSmoothPotentials(product, energies, roles))
    restoreRowSums(product, energies, fine, P, roles.gradient, observed);
  if (roles.damping != 1) {
    for (const auto& values :
         {product.local.values, energies.diagonal, energies.reference, energies.rounding})
      Kernels::scaleFirstLanes(values, P.lanes(), roles.vectors, 1 / roles.damping);
  }
  return std::make_shared<System>(product, unknowns, LaneRoles{roles.vectors, roles.used}, energies);
}

}  // namespace

Array<double> roundingOf(const System& A) {
  return A.energies().rounding.size() > 0 ? A.energies().rounding : shareOfDiagonal(A, assemblyRounding);
}

SystemPtr withNodalRounding(const System& A) {
  const bool hasBound = A.energies().rounding.size() > 0;
  return std::make_shared<System>(hasBound ? A : A.withRounding(shareOfDiagonal(A, computedRounding)));
}

bool wasSinglePrecision(const System& A) {
  const Matrix& matrix = A.matrix();
  const auto allFit = [&](const Array<const double>& values) {
    return sumOverRanks(matrix.comm(), Kernels::fitsSingles(values) ? 0 : 1) == 0;
  };
  if (!allFit(A.diagonal()) || !allFit(matrix.local.values)) return false;
  // Of values that were rounded, seven in eight have a one among their last three bits.
  const auto [full, nonzero] = Kernels::countFullSingles(matrix.local.values);
  return sumOverRanks(matrix.comm(), 4LL * full - nonzero) > 0;
}

SystemPtr withSingleRounding(const System& A) {
  return std::make_shared<System>(A.withRounding(shareOfDiagonal(A, singleRounding)));
}

SystemPtr coarseSystem(const System& fine, const Transfer& transfer, NullSpaceTolerance tolerance) {
  const Matrix P = transfer.matrix().in(fine.context());
  return boundedCoarseSystem(galerkinProduct(P, fine.matrix()), fine, P, transfer.roles(),
                             transfer.coarseUnknowns(), tolerance);
}

SystemPtr coarseSystem(Matrix product, const System& fine, const Transfer& transfer,
                       NullSpaceTolerance tolerance) {
  return boundedCoarseSystem(std::move(product), fine, transfer.matrix(), transfer.roles(),
                             transfer.coarseUnknowns(), tolerance);
}

SystemPtr coarseSystem(const System& fine, const Matrix& P, NullSpaceTolerance tolerance,
                       const MapPtr& unknowns) {
  return boundedCoarseSystem(galerkinProduct(P, fine.matrix()), fine, P, {},
                             unknowns.is_null() ? P.columns->map() : unknowns, tolerance);
}

}  // namespace KForm::Details
