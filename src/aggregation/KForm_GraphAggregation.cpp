#include "aggregation/KForm_GraphAggregation.hpp"

#include "kernels/KForm_Lloyd.hpp"
#include "kernels/KForm_Prolongators.hpp"

namespace KForm::Details {
Array<float> strengthsOf(const System& A) {
  const auto diagonal = A.matrix().columns->extended(A.diagonal(), A.lanes());
  return Kernels::connectionStrengths(A.matrix().local, diagonal, A.roles().vectors);
}

Aggregates standardAggregates(const System& A, double threshold) {
  const Sparse& local = A.matrix().local;
  return Kernels::aggregate(local, strengthsOf(A), threshold, Kernels::blocksFor(local.rows));
}

Aggregates lloydAggregates(const System& A, double threshold, double size, int iterations) {
  return Kernels::lloydAggregates(A.matrix().local, strengthsOf(A), threshold, size, iterations);
}

Matrix aggregateMatrix(const Aggregates& aggregates, const MapPtr& rows) {
  const auto allOn = filled("ones", aggregates.ofNode.size(), 1.0);
  return blockDiagonal(rows, contiguousMap(aggregates.count, rows->getComm()),
                       Kernels::tentativeProlongator(aggregates, allOn, 1, {}));
}

}  // namespace KForm::Details
