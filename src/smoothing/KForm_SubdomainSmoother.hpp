#pragma once

#include <vector>

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// Follows a smoother with exact solves on subdomains, colour by colour, and runs both backward after the
/// coarse correction. See subdomainsByColour for the selections.
SmootherPtr withSubdomainSolves(const System& A, SmootherPtr primary, const std::vector<Matrix>& selections);

}  // namespace KForm::Details
