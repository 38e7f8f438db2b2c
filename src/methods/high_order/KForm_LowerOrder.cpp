#include "methods/high_order/KForm_LowerOrder.hpp"

#include "base/KForm_Text.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "linalg/KForm_EntryKernels.hpp"

namespace KForm::Details {

LowerOrder lowerOrder(const System& A, const HighOrder& space, int order) {
  if (order == 0) return {unconstrainedColumns(A, space.embedding), {}};
  if (space.order == 0)
    fail({Code::Parameter, "order: coarsening"}, "An ", term("Embedding"),
         " leads straight to the order 0. Give ", term("Orders"), ", or set \"order: coarsening\" to \"0\".");
  const Matrix chosen = selection(A.context(), Kernels::indicesUpTo(space.orders, order), A.matrix().rows);
  return {unconstrainedColumns(A, transpose(chosen)),
          {multiply(chosen, space.embedding), order, times(chosen, space.orders), space.cochains}};
}

}  // namespace KForm::Details
