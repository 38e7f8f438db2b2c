#include "input/KForm_Penalties.hpp"

#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {

PenaltyRows penaltyRows(const System& A) {
  if (Vectors::dot(A.dominant(), A.dominant()) == Vectors::dot(A.constrained(), A.constrained()))
    return {A.constrained(), {}};
  const auto fixed =
      Kernels::outweighedRows(A.matrix().local, A.diagonal(), 1 / importedRounding, A.dominant());
  const auto weak = Kernels::converted<double, double>("flags", A.dominant());
  Vectors::update(-1, fixed, 1, weak);
  return {fixed, weak};
}

}  // namespace KForm::Details
