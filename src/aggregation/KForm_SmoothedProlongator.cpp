#include "aggregation/KForm_SmoothedProlongator.hpp"

#include "aggregation/KForm_Fill.hpp"
#include "aggregation/KForm_GraphAggregation.hpp"
#include "aggregation/KForm_ProlongatorKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "precision/KForm_RoundingKernels.hpp"

namespace KForm::Details {

TransferPtr smoothedTransfer(const System& A, const Aggregates& aggregates,
                             const Array<const double>& candidates, double damping, const System* finest) {
  const Matrix& matrix = A.matrix();
  Matrix P = blockDiagonal(A.context(), matrix.rows, contiguousMap(aggregates.count, matrix.rows->getComm()),
                           Kernels::tentativeProlongator(aggregates, A.diagonal(), A.lanes(), candidates));
  if (damping > 0) {
    // Small aggregates are lines along the strong connections. Smoothing across the lines would widen the
    // stencil on every level, in a direction that is not coarsened. So weak connections are filtered out.
    constexpr int smallAggregate = 5;
    constexpr float weakShare = 0.05F;  // Of the strongest connection in the row.
    const bool areLines =
        smallAggregate * globalSize(*P.columns->map()) > sumOverRanks(P.comm(), P.local.entries());
    Matrix smoother = withoutDenseRows(
        areLines ? matrix.with(Kernels::filtered(matrix.local, strengthsOf(A), weakShare)) : matrix);
    Matrix product = multiply(smoother, P);
    const double budget =
        totalOverRanks(P.comm(), (finest == nullptr ? A : *finest).matrix().local.entries());
    if (wouldFill(product, P, matrix, budget)) {
      smoother = smoother.with(Kernels::withoutRows(smoother.local, fillingRows(product, P, matrix)));
      product = multiply(smoother, P);
    }
    // The vector lanes decide what is filtered, so another lane may lose its largest entries. Weights from
    // the remaining entries alone would be too large, and spoil the constant on a floating conductor. So A's
    // diagonal is a lower bound on the row norms.
    Kernels::jacobiStep(smoother.local, A.diagonal(), P.local, damping, product.local);
    P = std::move(product);
    // The cycle reads lanes in single precision. The row sums must survive that exactly, because a floating
    // conductor's potential is a constant whose energy may be only 1e-14 of what the diagonal alone gives.
    if (P.lanes() > 1) Kernels::roundKeepingSums(P.local);
  }
  return std::make_shared<Transfer>(A, P, A.roles());
}

}  // namespace KForm::Details
