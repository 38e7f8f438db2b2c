#pragma once

// The parameters that make a hybrid smoother.

#include <Teuchos_ParameterList.hpp>

#include "cochain/KForm_Cochains.hpp"
#include "smoothing/KForm_CycleMaker.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

void declareHybrid(Teuchos::ParameterList& valid);

/// Validated parameters of a point or a hybrid smoother, as those of a hybrid one. Ifpack2's HIPTMAIR and its
/// parameters are translated.
Teuchos::ParameterList hybridParameters(const Teuchos::ParameterList& given);

inline bool isHiptmair(const Teuchos::ParameterList& parameters) {
  return parameters.get<std::string>("smoother: type") == "HIPTMAIR";
}

/// Where there are no potentials, or all lie in A's kernel, only the smoother of A is left.
SmootherPtr chosenHybrid(const SystemPtr& A, const Cochains& cochains, const Teuchos::ParameterList& given,
                         const CycleMaker& makeCycle);

}  // namespace KForm::Details
