#pragma once

// The parameters that add exact solves around thin cells to a smoother.

#include <Teuchos_ParameterList.hpp>

#include "input/high_order/KForm_HighOrder.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

void declareThinCells(Teuchos::ParameterList& valid);

/// This function and the next take validated parameters.
bool solvesThinCells(const Teuchos::ParameterList& parameters);

/// The vertex patches of thin cells, joined where they touch, as subdomainsByColour gives them. `highOrder`
/// is null on a level of the lowest order.
std::vector<Matrix> subdomainsOfThinCells(const System& A, const Cochains& cochains,
                                          const HighOrder* highOrder,
                                          const Teuchos::ParameterList& parameters);

}  // namespace KForm::Details
