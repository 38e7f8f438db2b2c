#pragma once

// The parameters that make a hybrid smoother.

#include <Teuchos_ParameterList.hpp>

#include "complex/KForm_Complex.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

void declareHybrid(Teuchos::ParameterList& valid);

/// Where there are no potentials, or all lie in A's kernel, only the smoother of A is left.
SmootherPtr chosenHybrid(const SystemPtr& A, const Complex& complex,
                         const Teuchos::ParameterList& parameters);

}  // namespace KForm::Details
