#include "transfer/KForm_NodalProlongator.hpp"

#include "base/KForm_Text.hpp"
#include "complex/KForm_Structure.hpp"
#include "distributed/KForm_Graphs.hpp"
#include "kernels/KForm_Diagonals.hpp"
#include "kernels/KForm_Entries.hpp"
#include "kernels/KForm_Interpolation.hpp"

namespace KForm::Details {

TransferPtr directTransfer(const System& A) {
  const Matrix& matrix = A.matrix();
  const auto isCoarse = Kernels::coarseNodes(matrix.local, Kernels::blocksFor(matrix.local.rows));
  if (const auto isDense = denseRows(matrix)) Kernels::update(1, *isDense, 1, isCoarse);
  const Matrix weights =
      matrix.with(Kernels::directInterpolation(matrix.local, matrix.columns->extended(isCoarse, 1)));
  const Matrix chosen =
      selection(Kernels::nonzeroIndices(Kernels::converted<int, double>("is coarse", isCoarse)), matrix.rows);
  return std::make_shared<Transfer>(A, multiply(weights, transpose(chosen)), LaneRoles{});
}

Matrix partitionOfUnity(const System& A, const Complex& complex, const Matrix& P,
                        const Truncation& truncation) {
  const int row = Kernels::firstRowOffUnity(P.local, nodalLaplacian(A, complex).local);
  std::string message;
  if (row < P.local.rows) {
    message = text("The nodal prolongator's rows do not sum to one: one sums to ",
                   toHost(Kernels::rowSums(P.local))[row],
                   ". Set \"tentative: calculate qr\" to false in MueLu's TentativePFactory, or choose the "
                   "method csa, which needs no such prolongator.");
  }
  failTogether(P.comm(), message);
  const Sparse free = Kernels::masked(P.local, constrainedNodes(A, complex), {});
  return P.with(Kernels::truncated(free, P.columns->numbering(), truncation.entries, truncation.tolerance));
}

}  // namespace KForm::Details
