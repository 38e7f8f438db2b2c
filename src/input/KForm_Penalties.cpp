#include "input/KForm_Penalties.hpp"

#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {

PenaltyRows penaltyRows(const System& A) {
  constexpr double weakPenaltyFactor = 100;  // The diagonal over the row's other entries.
  const Sparse& local = A.matrix().local;
  const auto weak = Kernels::outweighedRows(local, A.diagonal(), weakPenaltyFactor);
  if (Vectors::dot(weak, weak) == Vectors::dot(A.constrained(), A.constrained()))
    return {A.constrained(), {}};
  const auto fixed = Kernels::outweighedRows(local, A.diagonal(), 1 / importedRounding);
  Vectors::update(-1, fixed, 1, weak);
  return {fixed, weak};
}

}  // namespace KForm::Details
