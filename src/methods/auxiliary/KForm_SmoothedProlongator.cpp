#include "methods/auxiliary/KForm_SmoothedProlongator.hpp"

#include "aggregation/KForm_GraphAggregation.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_RoundingKernels.hpp"
#include "methods/auxiliary/KForm_ProlongatorKernels.hpp"

namespace KForm::Details {

TransferPtr smoothedTransfer(const System& A, const Aggregates& aggregates,
                             const Array<const double>& candidates, double damping) {
  const Matrix& matrix = A.matrix();
  Matrix P = blockDiagonal(matrix.rows, contiguousMap(aggregates.count, matrix.rows->getComm()),
                           Kernels::tentativeProlongator(aggregates, A.diagonal(), A.lanes(), candidates));
  if (damping > 0) {
    // Small aggregates are lines along the strong connections. Smoothing across those would widen the stencil
    // on each level, while nothing coarsens it.
    constexpr int smallAggregate = 5;
    constexpr float weakShare = 0.05F;  // Of the strongest connection in the row.
    const bool areLines =
        smallAggregate * globalSize(*P.columns->map()) > sumOverRanks(P.comm(), P.local.entries());
    const Matrix smoother = withoutDenseRows(
        areLines ? matrix.with(Kernels::filtered(matrix.local, strengthsOf(A), weakShare)) : matrix);
    Matrix product = multiply(smoother, P);
    // The filter may have taken the largest entries of a lane that did not decide it. Weighed by the rest
    // alone, the
    // step would spoil the constant on a floating conductor.
    Kernels::jacobiStep(smoother.local, A.diagonal(), P.local, damping, product.local);
    P = std::move(product);
    // A floating conductor's potential is a constant whose energy may be 1e-14 of its diagonal's.
    if (P.lanes() > 1) Kernels::roundKeepingSums(P.local);
  }
  return std::make_shared<Transfer>(A, P, A.roles());
}

}  // namespace KForm::Details
