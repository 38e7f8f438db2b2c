#include "cochain/KForm_NodalProlongator.hpp"

#include "base/KForm_Text.hpp"
#include "cochain/KForm_NodalKernels.hpp"
#include "cochain/KForm_Structure.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"

namespace KForm::Details {

Matrix partitionOfUnity(const System& A, const Cochains& cochains, const Matrix& P,
                        const Truncation& truncation) {
  const int row = Kernels::firstRowOffUnity(P.local, nodalLaplacian(A, cochains).local);
  Message message;
  // On nodes, no other prolongator is derived from P, so any row sums serve.
  if (cochains.degree > 0 && row < P.local.rows) {
    message = refusal(
        {Code::Parameter, "Factories"}, "The nodal prolongator's rows do not sum to one: one sums to ",
        toHost(Kernels::rowSums(P.local))[row],
        ". Set \"tentative: calculate qr\" to false in MueLu's TentativePFactory, or choose the "
        "method csa, which needs no such prolongator.");
  }
  failTogether(P.comm(), message);
  const Sparse free = Kernels::masked(P.local, constrainedNodes(A, cochains), {});
  return P.with(Kernels::truncated(free, P.columns->numbering(), truncation.entries, truncation.tolerance));
}

}  // namespace KForm::Details
