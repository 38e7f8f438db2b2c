#include "linalg/KForm_Graphs.hpp"

#include "base/KForm_Compatibility.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_GraphKernels.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

/// A row is dense if its length exceeds both minDenseRowLength and denseRowFactor times the average length.
/// The rows of a mesh, even of a high order, stay within six times the average.
constexpr int minDenseRowLength = 100;
constexpr double denseRowFactor = 12;

}  // namespace

Array<double> globalIndicesOf(const Map& map) {
  auto indices = allocate<double>("global indices", localSize(map));
  Kernels::countFrom(indices.size() > 0 ? map.getMinGlobalIndex() : 0, indices);
  return indices;
}

Array<double> componentLabels(const Matrix& links, const Array<const double>& flags) {
  const Halo& halo = *links.columns;
  const auto roots = Kernels::componentRoots(links.local, halo.size(), flags);
  const auto labels = halo.extended(globalIndicesOf(*halo.map()), 1);
  while (sumOverRanks(links.comm(), Kernels::spreadLowest(roots, labels)) > 0) halo.agreeOnLowest(labels);
  return slice(labels, 0, halo.owned());
}

Array<double> regionLabels(const Matrix& A, int lane, const Array<double>& diagonal) {
  return componentLabels(A.with(Kernels::linksOfAlike(A.local, lane, A.columns->extended(diagonal, 1))));
}

Array<double> labelBearers(const Array<const double>& labels, const Map& indices) {
  const auto differences = globalIndicesOf(indices);
  Vectors::update(-1, labels, 1, differences);
  return Kernels::flagsOfValue(differences, 0);
}

Matrix labelMatrix(const Context& context, const MapPtr& map, const Array<const double>& labels,
                   const Array<const double>& weights) {
  return localised(context, map, map, Kernels::singleEntries(labels, weights));
}

Array<double> largestInColumns(const Matrix& A, const Array<const double>& weights) {
  const auto negated = Kernels::negatedLargestWeights(A.local, A.columns->size(), weights);
  A.columns->agreeOnLowest(negated);
  return Vectors::magnitudes(slice(negated, 0, A.columns->owned()));
}

Matrix columnSelection(const Matrix& A, const Array<int>& columns) {
  return {contiguousMap(static_cast<int>(columns.size()), A.rows->getComm()), A.columns,
          Kernels::selection(columns)};
}

Matrix gatheredComponents(const Context& context, const MapPtr& map, const Array<double>& labels,
                          const Array<double>& flags, double most) {
  const Matrix components = labelMatrix(context, map, labels, flags);
  const auto targets = Kernels::converted<double, double>("targets", labels);
  Kernels::replaceWhereAbove(times(components, transposeTimes(components, flags)), most,
                             globalIndicesOf(*map), targets);
  const Matrix taken = transpose(labelMatrix(context, map, targets, flags));
  return columnSelection(taken, taken.local.columns);
}

std::vector<Array<int>> colourClasses(const Matrix& couplings) {
  const Matrix graph = add(couplings, transpose(couplings));
  const Halo& halo = *graph.columns;
  const auto colours = filled("colours", halo.size(), -1.0);
  const auto owned = slice(colours, 0, halo.owned());
  while (sumOverRanks(graph.comm(), Kernels::colourSome(graph.local, halo.numbering(), colours)) > 0) {
    halo.fetch(owned, 1, slice(colours, halo.owned(), halo.size()));
  }
  const int count = static_cast<int>(maxOverRanks(graph.comm(), Kernels::largestMagnitude(owned))) + 1;
  const Sparse members = Kernels::transpose(
      couplings.context(), Kernels::selection(Kernels::converted<int, double>("colours", owned)), count);
  const auto offsets = toHost(members.offsets);
  std::vector<Array<int>> classes(count);
  for (int c = 0; c < count; ++c) classes[c] = slice(members.columns, offsets[c], offsets[c + 1]);
  return classes;
}

std::optional<Array<double>> denseRows(const Matrix& A) {
  const double longest = maxOverRanks(A.comm(), Kernels::longestRow(A.local));
  if (longest <= minDenseRowLength) return std::nullopt;
  // Constrained rows would lower the average.
  const auto isCoupled = Kernels::rowsLongerThan(A.local, 1);
  const double average = totalOverRanks(A.comm(), A.local.entries()) /
                         totalOverRanks(A.comm(), Vectors::dot(isCoupled, isCoupled));
  if (longest <= denseRowFactor * average) return std::nullopt;
  return Kernels::rowsLongerThan(A.local,
                                 std::max(minDenseRowLength, static_cast<int>(denseRowFactor * average)));
}

Matrix withoutDenseRows(const Matrix& A) {
  const auto isDense = denseRows(A);
  return isDense ? A.with(Kernels::withoutRows(A.local, *isDense)) : A;
}

Matrix withoutDenseColumns(const Matrix& A) {
  // Most matrices have no long column, and counting the entries shows that without a transpose.
  const auto counts = transposeTimes(patternOf(A), filled("ones", A.local.rows, 1.0));
  if (maxOverRanks(A.comm(), Kernels::largestMagnitude(counts)) <= minDenseRowLength) return A;
  const auto isDense = denseRows(transpose(A));
  return isDense ? withoutZeros(A.with(Kernels::masked(A.local, {}, A.columns->extended(*isDense, 1)))) : A;
}

}  // namespace KForm::Details
