#include "cochain/KForm_Potentials.hpp"

#include <cmath>

#include "cochain/KForm_Cochains.hpp"
#include "cochain/KForm_Structure.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_GraphKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_ProductKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

Matrix withoutColumns(const Matrix& D, const Array<double>& flags) {
  return D.with(Kernels::masked(D.local, {}, D.columns->extended(flags, 1)));
}

/// Sums the flagged columns that have the same label, into the column whose global index is that label. Drops
/// tiny sums, since the weights of hanging nodes and of high orders cancel only up to rounding.
Matrix mergedColumns(const Matrix& D, const Array<const double>& labels, const Array<const double>& flags) {
  const Matrix Q = labelMatrix(D.context(), D.columns->map(), labels, flags);
  const Matrix sums = multiply(D, Q);
  return sums.with(Kernels::withoutCancelled(sums.local, Kernels::rowSums(Vectors::magnitudes(D.local)),
                                             importedRounding));
}

}  // namespace

Matrix freePotentials(const Matrix& D, const Array<const double>& constrained) {
  return withoutColumns(D, weightedSquares(D, constrained, 1));
}

std::optional<Matrix> boundaryParts(const Matrix& gradient, const Array<const double>& constrained) {
  const Sparse edges = Kernels::multiply(
      gradient.context(),
      Kernels::selection(Kernels::nonzeroIndices(Kernels::converted<int>("flags", constrained))),
      gradient.local, gradient.columns->size());
  const MapPtr& nodes = gradient.columns->map();
  const Matrix boundary{contiguousMap(edges.rows, nodes->getComm()), gradient.columns, edges};
  const auto isOnBoundary = Kernels::signs(weightedSquares(boundary, filled("ones", edges.rows, 1.0), 1));
  const auto labels = componentLabels(boundary);
  if (totalOverRanks(gradient.comm(), Vectors::dot(labelBearers(labels, *nodes), isOnBoundary)) < 2)
    return std::nullopt;
  return labelMatrix(gradient.context(), nodes, labels, isOnBoundary);
}

std::optional<Matrix> floatingPotentials(const Matrix& gradient, const Array<const double>& constrained) {
  const auto parts = boundaryParts(gradient, constrained);
  if (!parts) return std::nullopt;
  const Comm& comm = gradient.comm();
  const auto isOnBoundary = Kernels::rowSums(parts->local);
  const auto labels = times(*parts, globalIndicesOf(*parts->rows));
  const auto sizes = transposeTimes(*parts, isOnBoundary);
  const auto isLargest = Kernels::flagsOfValue(sizes, maxOverRanks(comm, Kernels::largestMagnitude(sizes)));
  const double ground = maxOverRanks(comm, Kernels::largestMagnitude(Vectors::products(isLargest, labels)));
  Vectors::update(-1, Vectors::products(Kernels::flagsOfValue(labels, ground), isOnBoundary), 1,
                  isOnBoundary);
  return withoutZeros(freePotentials(mergedColumns(gradient, labels, isOnBoundary), constrained));
}

Matrix allPotentials(const Matrix& D, const Array<const double>& constrained, int degree) {
  const Matrix free = withoutZeros(freePotentials(D, constrained));
  const auto floating = degree == 1 ? floatingPotentials(D, constrained) : std::nullopt;
  return floating ? add(free, *floating) : free;
}

Matrix masslessPotentials(const System& A, const Matrix& D, int degree) {
  const Matrix all = allPotentials(D, A.constrained(), degree);
  const SystemPtr potentials = coarseSystem(A, all);
  const auto hasMass = Kernels::signs(potentials->diagonal());
  Matrix massless = withoutZeros(withoutColumns(all, hasMass));
  const auto isAnywhere = [&](double count) { return totalOverRanks(D.comm(), count) > 0; };
  if (degree > 1 || !isAnywhere(massless.local.entries()) || !isAnywhere(Vectors::dot(hasMass, hasMass)))
    return massless;
  const Matrix regions = mergedColumns(all, componentLabels(potentials->matrix()), hasMass);
  return add(massless, withoutZeros(withoutColumns(regions, coarseSystem(A, regions)->diagonal())));
}

Array<double> massOfRows(const System& A, const Matrix& D) {
  const Matrix& matrix = A.matrix();
  const auto form = times(D, randomValues(*D.columns->map()));
  Vectors::scale(form, 1 / std::max(maxOverRanks(D.comm(), Kernels::largestMagnitude(form)), DBL_MIN));
  const auto masses = Vectors::magnitudes(times(matrix, form));
  const auto excess = Kernels::converted<double, double>("excess", roundingOf(A));
  Vectors::update(1, masses, -roundingMargin, excess);
  auto result = filled("masses", masses.size(), 0.0);
  Kernels::replaceWhereAbove(excess, 0, masses, result);
  return result;
}

std::optional<long long> countConductors(const System& A, const System& nodal) {
  const Matrix& L = nodal.matrix();
  const int lane = nodal.roles().used - 1;
  const auto energies = Kernels::laneOf(nodal.diagonal(), L.lanes(), lane);
  // If no row is constrained, a potential that is not soft may lie on an eliminated boundary. Its couplings
  // then say nothing of the mass.
  if (maxOverRanks(L.comm(), Kernels::largestMagnitude(A.constrained())) == 0) {
    const auto references = Kernels::laneOf(nodal.energies().reference, L.lanes(), lane);
    if (sumOverRanks(L.comm(), Kernels::countBelow(references, energies, 1 / softEnergy)) > 0)
      return std::nullopt;
  }
  const auto labels = regionLabels(L, lane, energies);
  const auto isRegion = Vectors::products(labelBearers(labels, *L.rows), Kernels::signs(energies));
  const auto count = [&](const Array<const double>& flags) {
    return std::llround(totalOverRanks(L.comm(), Vectors::dot(isRegion, flags)));
  };
  if (const long long regions = count(isRegion); regions <= 1) return regions;
  const auto isTied = Kernels::rowsTiedElsewhere(L.local, lane, energies, L.columns->extended(labels, 1));
  const auto ties = transposeTimes(labelMatrix(L.context(), L.rows, labels, isTied), isTied);
  return std::max(1LL, count(Kernels::flagsOfValue(ties, 0)));
}

Matrix unconstrainedColumns(const System& A, const Matrix& P) {
  return withoutZeros(freePotentials(P, A.constrained()));
}

}  // namespace KForm::Details
