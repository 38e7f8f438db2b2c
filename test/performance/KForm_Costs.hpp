#pragma once

#include <nlohmann/json.hpp>

#include "KForm_Cases.hpp"
#include "driver/KForm_Distribution.hpp"

namespace KForm::Details {

/// What KForm's other jobs cost on a case, each as a ratio: recompute over the set-up, eight right sides over
/// one, and the preconditioner's memory over the matrix's.
nlohmann::json costsOn(const CaseData& data, const Problem& problem,
                       const Teuchos::ParameterList& parameters);

}  // namespace KForm::Details
