#include "aggregation/KForm_GraphAggregation.hpp"

#include "aggregation/KForm_EvolutionKernels.hpp"
#include "aggregation/KForm_LloydKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_ProductKernels.hpp"
#include "linalg/KForm_Spectrum.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

/// Calls aggregate(strengths) with the dense rows cut out of the graph, and then makes each dense row an
/// aggregate of its own. Otherwise it would draw all its neighbours into one aggregate.
template <class Aggregate>
Aggregates withDenseRowsApart(const System& A, const Aggregate& aggregate) {
  const Matrix& matrix = A.matrix();
  const auto strengths = strengthsOf(A);
  const auto isDense = denseRows(matrix);
  if (!isDense) return aggregate(strengths);
  Kernels::cutConnections(matrix.local, matrix.columns->extended(*isDense, 1), strengths);
  return Kernels::addSingletons(aggregate(strengths), *isDense);
}

}  // namespace

Array<float> strengthsOf(const System& A) {
  const auto diagonal = A.matrix().columns->extended(A.diagonal(), A.lanes());
  return Kernels::connectionStrengths(A.matrix().local, diagonal, A.roles().vectors);
}

Aggregates standardAggregates(const System& A, double threshold) {
  const Sparse& local = A.matrix().local;
  return withDenseRowsApart(A, [&](const Array<const float>& strengths) {
    return A.context().onDevicePath()
               ? Kernels::aggregateByMis2(local, strengths, threshold)
               : Kernels::aggregate(local, strengths, threshold, Kernels::blocksFor(A.context(), local.rows));
  });
}

Aggregates lloydAggregates(const System& A, double threshold, double size, int iterations) {
  return withDenseRowsApart(A, [&](const Array<const float>& strengths) {
    return Kernels::lloydAggregates(A.context(), A.matrix().local, strengths, threshold, size, iterations);
  });
}

Matrix aggregateMatrix(const Context& context, const Aggregates& aggregates, const MapPtr& rows) {
  const auto allOn = filled("ones", aggregates.ofNode.size(), 1.0);
  return blockDiagonal(context, rows, contiguousMap(aggregates.count, rows->getComm()),
                       Kernels::tentativeProlongator(aggregates, allOn, 1, {}));
}

Matrix blockGraph(const System& A, const MapPtr& nodes, const Array<int>& nodeOfUnknown) {
  return galerkinProduct(
      blockDiagonal(A.context(), A.matrix().rows, nodes, Kernels::selection(nodeOfUnknown)),
      absolute(A.matrix()));
}

Matrix evolutionGraph(const System& A, double spread) {
  const Matrix& matrix = A.matrix();
  const auto weights = Kernels::reciprocals(A.diagonal());
  Vectors::scale(weights, 1 / largestEigenvalue(A));
  const Matrix step = matrix.with(Kernels::scaledAndShifted(matrix.local, weights, -1, 1));
  const Matrix rows = withGhostRows(step, *matrix.columns);
  const auto evolved = allocate<double>("evolved", step.local.entries());
  Kernels::productOnPattern(A.context(), step.local, rows.local, rows.columns->size())(rows.local.values,
                                                                                       evolved);
  return symmetricPart(withoutZeros(matrix.with(
      Kernels::evolutionStrengths(step.local, matrix.columns->extended(weights, 1), evolved, spread))));
}

}  // namespace KForm::Details
