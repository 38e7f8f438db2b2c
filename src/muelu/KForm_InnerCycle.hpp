#pragma once

#include <Teuchos_ParameterList.hpp>

#include "smoothing/KForm_CycleMaker.hpp"

namespace KForm::Details {

/// Makes hierarchies of the method ksa, with further settings, that serve as smoothers.
CycleMaker innerCycles(Teuchos::ParameterList settings = {});

}  // namespace KForm::Details
