#pragma once

#include <nlohmann/json.hpp>

#include "driver/KForm_Distribution.hpp"

namespace KForm::Details {

/// For each piece of sparse algebra that KForm has of its own, Trilinos's time over KForm's, on the matrices
/// of a case's first levels.
nlohmann::json piecesOn(const Problem& problem);

}  // namespace KForm::Details
