#include "aggregation/KForm_GraphAggregation.hpp"

#include "aggregation/KForm_LloydKernels.hpp"
#include "linalg/KForm_Graphs.hpp"

namespace KForm::Details {
namespace {

/// A dense row would draw all its neighbours into one aggregate, so it forms one by itself.
template <class Aggregate>
Aggregates withDenseRowsApart(const System& A, const Aggregate& aggregate) {
  const Matrix& matrix = A.matrix();
  const auto strengths = strengthsOf(A);
  const auto isDense = denseRows(matrix);
  if (!isDense) return aggregate(strengths);
  Kernels::cutConnections(matrix.local, matrix.columns->extended(*isDense, 1), strengths);
  return Kernels::withSingletons(aggregate(strengths), *isDense);
}

}  // namespace

Array<float> strengthsOf(const System& A) {
  const auto diagonal = A.matrix().columns->extended(A.diagonal(), A.lanes());
  return Kernels::connectionStrengths(A.matrix().local, diagonal, A.roles().vectors);
}

Aggregates standardAggregates(const System& A, double threshold) {
  const Sparse& local = A.matrix().local;
  return withDenseRowsApart(A, [&](const Array<const float>& strengths) {
    return onDevicePath() ? Kernels::aggregateByMis2(local, strengths, threshold)
                          : Kernels::aggregate(local, strengths, threshold, Kernels::blocksFor(local.rows));
  });
}

Aggregates lloydAggregates(const System& A, double threshold, double size, int iterations) {
  return withDenseRowsApart(A, [&](const Array<const float>& strengths) {
    return Kernels::lloydAggregates(A.matrix().local, strengths, threshold, size, iterations);
  });
}

Matrix aggregateMatrix(const Aggregates& aggregates, const MapPtr& rows) {
  const auto allOn = filled("ones", aggregates.ofNode.size(), 1.0);
  return blockDiagonal(rows, contiguousMap(aggregates.count, rows->getComm()),
                       Kernels::tentativeProlongator(aggregates, allOn, 1, {}));
}

Matrix blockGraph(const System& A, const MapPtr& nodes, const Array<int>& nodeOfUnknown) {
  return galerkinProduct(blockDiagonal(A.matrix().rows, nodes, Kernels::selection(nodeOfUnknown)),
                         absolute(A.matrix()));
}

}  // namespace KForm::Details
