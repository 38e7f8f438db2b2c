#include "methods/determinant/KForm_DirectInterpolation.hpp"

#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "methods/determinant/KForm_InterpolationKernels.hpp"

namespace KForm::Details {

TransferPtr directTransfer(const System& A) {
  const Matrix& matrix = A.matrix();
  const auto isCoarse =
      A.context().onDevicePath()
          ? Kernels::coarseNodesByPriority(matrix.local)
          : Kernels::coarseNodes(matrix.local, Kernels::blocksFor(A.context(), matrix.local.rows));
  if (const auto isDense = denseRows(matrix)) Vectors::update(1, *isDense, 1, isCoarse);
  const Matrix weights =
      matrix.with(Kernels::directInterpolation(matrix.local, matrix.columns->extended(isCoarse, 1)));
  const Matrix chosen =
      selection(A.context(), Kernels::nonzeroIndices(Kernels::converted<int, double>("is coarse", isCoarse)),
                matrix.rows);
  return std::make_shared<Transfer>(A, multiply(weights, transpose(chosen)), LaneRoles{});
}

}  // namespace KForm::Details
