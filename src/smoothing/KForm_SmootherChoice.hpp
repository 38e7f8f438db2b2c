#pragma once

// The parameters that choose a point smoother.

#include <Teuchos_ParameterList.hpp>

#include "precision/KForm_CoarseSystem.hpp"
#include "smoothing/point/KForm_GaussSeidel.hpp"

namespace KForm::Details {

/// Declares "<prefix>: type", "<prefix>: sweeps", "<prefix>: order" and "<prefix>: params".
void declareSmoother(Teuchos::ParameterList& valid, const std::string& prefix);

void declareNullSpaceTolerance(Teuchos::ParameterList& valid);
NullSpaceTolerance nullSpaceToleranceIn(const Teuchos::ParameterList& parameters);

/// The smoother that the validated parameters with that prefix describe.
SmootherPtr chosenSmoother(SystemPtr system, const Teuchos::ParameterList& parameters,
                           const std::string& prefix, Threads threads = Threads::All);

/// The smoother of type "auto": symmetric Gauss-Seidel on the host path, and Chebyshev on the device path.
SmootherPtr defaultSmoother(SystemPtr system, int sweeps);

/// Whether validated parameters name one of Ifpack2's preconditioners, for A or for the potentials.
bool namesIfpack2(const Teuchos::ParameterList& parameters);

}  // namespace KForm::Details
