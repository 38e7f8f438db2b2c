#pragma once

// Which of a pencil's lowest eigenpairs the user has asked for.

#include "modes/KForm_RitzPairs.hpp"

namespace KForm::Details {

struct ModeRequest {
  int count = 1;
  double target = 0;
  double tolerance = 0;
  int maxIterations = 0;
  int copies = 1;  ///< How often each eigenvalue occurs: twice in a real form.
};

/// How many of the lowest eigenvalues must be known to tell the requested ones, with all their copies. Empty if
/// the given lowest values do not reach far enough.
std::optional<int> valuesNeeded(const ModeRequest& request, const std::vector<double>& values);

/// The index of the first requested value among rising ones that hold each eigenvalue once. There must be
/// enough of them.
int firstRequested(const ModeRequest& request, const std::vector<double>& values);

/// A real form has the eigenvectors x and i x for each complex mode. This returns one for each, such that they
/// are orthonormal as complex vectors.
RitzPairs eachComplexModeOnce(const Pencil& pencil, const RitzPairs& pairs);

}  // namespace KForm::Details
