#pragma once

// The parameters that make a hybrid smoother.

#include <Teuchos_ParameterList.hpp>

#include "cochain/KForm_Cochains.hpp"
#include "smoothing/KForm_CycleMaker.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

void declareHybrid(Teuchos::ParameterList& valid);

/// Where there are no potentials, or all lie in A's kernel, only the smoother of A is left.
SmootherPtr chosenHybrid(const SystemPtr& A, const Cochains& cochains,
                         const Teuchos::ParameterList& parameters, const CycleMaker& makeCycle);

}  // namespace KForm::Details
