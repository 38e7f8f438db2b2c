#pragma once

// Which of a pencil's lowest eigenpairs the user has asked for.

#include <optional>

#include "modes/KForm_RitzPairs.hpp"

namespace KForm::Details {

struct ModeRequest {
  int count = 1;
  double target = 0;
  double tolerance = 0;
  int maxIterations = 0;
  int copies = 1;  ///< How often each eigenvalue occurs: twice in a real form.
};

/// How many of the lowest eigenvalues must be known to tell the requested ones, with all their copies. Empty
/// if the given lowest values do not reach far enough.
std::optional<int> valuesNeeded(const ModeRequest& request, const std::vector<double>& values);

/// The requested pairs among the lowest ones, with new products K X and M X. Throws if there are too few.
RitzPairs requestedPairs(const Pencil& pencil, const ModeRequest& request, const RitzPairs& lowest);

}  // namespace KForm::Details
