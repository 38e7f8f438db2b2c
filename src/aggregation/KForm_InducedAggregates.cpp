#include "aggregation/KForm_InducedAggregates.hpp"

#include "aggregation/KForm_DependenceKernels.hpp"
#include "linalg/KForm_ProductKernels.hpp"

namespace KForm::Details {
namespace {

/// Algorithm 3 for all rows at once: the lowest label spreads through each connected set.
Array<double> labelsOfConnectedSets(const RowKeys& keys, Array<double> labels, const Matrix& nextDerivative) {
  const Matrix adjacency = multiply(transpose(nextDerivative), nextDerivative);
  const Halo& halo = *adjacency.columns;
  const Sparse links = Kernels::equalNeighbours(adjacency.local, halo.extended(keys.hashes, 2));
  labels = halo.extended(labels, 1);
  auto owned = slice(labels, 0, halo.owned());
  while (sumOverRanks(adjacency.comm(), Kernels::lowerLabels(links, labels)) > 0) {
    halo.fetch(owned, 1, slice(labels, halo.owned(), halo.size()));
  }
  return owned;
}

/// Dependent rows have the same lead column, so they meet on the rank that owns it.
Array<double> labelsOfAllSets(const RowKeys& keys, Array<double> labels, const Matrix& image) {
  const Matrix byLead =
      transpose(localised(image.rows, image.columns->map(), Kernels::keysAtLeads(keys, labels)));
  Kernels::findLowestLabels(byLead.local);
  Kernels::takeLowestLabels(transpose(byLead).local, labels);
  return labels;
}

}  // namespace

InducedAggregates inducedAggregates(const Matrix& image, const Matrix* nextDerivative) {
  const int rows = image.local.rows;
  const GlobalIndex first = rows > 0 ? image.rows->getMinGlobalIndex() : 0;
  const RowKeys keys = Kernels::rowKeys(image.local, image.columns->numbering());
  auto labels = allocate<double>("labels", rows);
  Kernels::countFrom(first, labels);
  labels = nextDerivative == nullptr ? labelsOfAllSets(keys, labels, image)
                                     : labelsOfConnectedSets(keys, labels, *nextDerivative);

  const Sparse lowest = Kernels::representatives(labels, keys.leads, first);
  const MapPtr coarse = contiguousMap(lowest.rows, image.rows->getComm());
  const Matrix toLowest = localised(image.rows, image.rows, Kernels::singleEntries(labels, keys.leads));
  return {multiply(toLowest, blockDiagonal(image.rows, coarse, Kernels::transpose(lowest, rows))),
          {coarse, image.columns,
           Kernels::multiply(Kernels::selection(lowest.columns), image.local, image.columns->size())}};
}

}  // namespace KForm::Details
