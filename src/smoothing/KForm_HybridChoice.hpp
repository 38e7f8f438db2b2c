#pragma once

// The parameters that make a hybrid smoother.

#include <Teuchos_ParameterList.hpp>

#include "cochain/KForm_Cochains.hpp"
#include "smoothing/KForm_CycleMaker.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

void declareHybrid(Teuchos::ParameterList& valid);

/// Converts the validated parameters of a point or a hybrid smoother to those of a hybrid smoother. Ifpack2's
/// HIPTMAIR and its parameters are translated.
Teuchos::ParameterList hybridParameters(const Teuchos::ParameterList& given);

inline bool isHiptmair(const Teuchos::ParameterList& parameters) {
  return parameters.get<std::string>("smoother: type") == "HIPTMAIR";
}

/// The hybrid smoother that the parameters describe. If there are no potentials, or all their derivatives lie
/// in A's null space, it is just the smoother of A.
SmootherPtr chosenHybrid(const SystemPtr& A, const Cochains& cochains, const Teuchos::ParameterList& given,
                         const CycleMaker& makeCycle);

}  // namespace KForm::Details
