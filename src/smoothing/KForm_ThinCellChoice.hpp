#pragma once

// The parameters that add exact solves around thin cells to a smoother.

#include <Teuchos_ParameterList.hpp>

#include "input/KForm_HighOrder.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

void declareThinCells(Teuchos::ParameterList& valid);

/// The smoother and, if the validated parameters ask for them, exact solves on the vertex patches of thin
/// cells, joined where they touch. `highOrder` is null on a level of the lowest order.
SmootherPtr withThinCells(SmootherPtr smoother, const System& A, const Cochains& cochains,
                          const HighOrder* highOrder, const Teuchos::ParameterList& parameters);

}  // namespace KForm::Details
