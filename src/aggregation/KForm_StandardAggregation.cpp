#include "aggregation/KForm_StandardAggregation.hpp"

namespace KForm::Details {

Aggregates standardAggregates(const System& A, double threshold) {
  const Sparse& local = A.matrix().local;
  const auto diagonal = A.matrix().columns->extended(A.diagonal(), A.lanes());
  const auto strengths = Kernels::connectionStrengths(local, diagonal, A.roles().vectors);
  return Kernels::aggregate(local, strengths, threshold, Kernels::blocksFor(local.rows));
}

}  // namespace KForm::Details
