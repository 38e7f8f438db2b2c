#pragma once

#include <Teuchos_ParameterList.hpp>

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// The names under which Ifpack2's factory makes its preconditioners.
const std::vector<std::string>& ifpack2Types();

/// Any of Ifpack2's preconditioners as a smoother, applied `sweeps` times.
SmootherPtr ifpack2Smoother(SystemPtr system, const std::string& type,
                            const Teuchos::ParameterList& parameters, int sweeps);

}  // namespace KForm::Details
