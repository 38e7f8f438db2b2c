#include "aggregation/KForm_InducedAggregates.hpp"

#include "aggregation/KForm_DependenceKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_ProductKernels.hpp"

namespace KForm::Details {
namespace {

/// Labels each row with the lowest row of its connected set of dependent rows. This is Bell and Olson's
/// Algorithm 3 for all rows at once, by union-find.
Array<double> labelsOfConnectedSets(const RowKeys& keys, const Matrix& nextDerivative) {
  const Sparse pairs =
      Kernels::equalPairs(nextDerivative.local, nextDerivative.columns->extended(keys.hashes, 2));
  return componentLabels(
      {contiguousMap(pairs.rows, nextDerivative.rows->getComm()), nextDerivative.columns, pairs});
}

/// Labels each row with the lowest row that is a multiple of it, connected or not. Such rows have the same
/// lead column, so a transpose brings their keys together on the rank that owns that column.
Array<double> labelsOfAllSets(const RowKeys& keys, const Matrix& image) {
  auto labels = globalIndicesOf(*image.rows);
  const Matrix byLead = transpose(
      localised(image.context(), image.rows, image.columns->map(), Kernels::keysAtLeads(keys, labels)));
  Kernels::findLowestLabels(byLead.local);
  Kernels::takeLowestLabels(transpose(byLead).local, labels);
  return labels;
}

}  // namespace

InducedAggregates inducedAggregates(const Matrix& image, const Matrix* nextDerivative) {
  const int rows = image.local.rows;
  const GlobalIndex first = rows > 0 ? image.rows->getMinGlobalIndex() : 0;
  const RowKeys keys = Kernels::rowKeys(image.local, image.columns->numbering());
  const auto labels =
      nextDerivative == nullptr ? labelsOfAllSets(keys, image) : labelsOfConnectedSets(keys, *nextDerivative);
  const Sparse lowest = Kernels::representatives(labels, keys.leads, first);
  const MapPtr coarse = contiguousMap(lowest.rows, image.rows->getComm());
  const Matrix toLowest =
      localised(image.context(), image.rows, image.rows, Kernels::singleEntries(labels, keys.leads));
  return {multiply(toLowest, blockDiagonal(image.context(), image.rows, coarse,
                                           Kernels::transpose(image.context(), lowest, rows))),
          {coarse, image.columns,
           Kernels::multiply(image.context(), Kernels::selection(lowest.columns), image.local,
                             image.columns->size())}};
}

}  // namespace KForm::Details
