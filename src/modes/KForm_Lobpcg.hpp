#pragma once

// Anasazi's LOBPCG on KForm's vectors. No other file includes Anasazi.

#include <optional>

#include "modes/KForm_RitzPairs.hpp"

namespace KForm::Details {

/// What steers the iterations. Each function is called on all ranks.
struct LobpcgSteering {
  /// Sets the new directions H from the residuals R.
  std::function<void(const VectorBlock& R, const VectorBlock& H)> precondition;
  /// Sets random directions, in place of new ones that depend on the others.
  std::function<void(const VectorBlock& H)> randomise;
  /// Whether to stop. It is asked after each iteration, with the Ritz values, the residuals and M X.
  std::function<bool(const std::vector<double>& values, const VectorBlock& R, const VectorBlock& MX)> isOver;
};

struct LobpcgEnd {
  VectorBlock X;
  std::optional<VectorBlock> P;  ///< The last step of each vector. Empty after a breakdown.
};

/// Iterates from the given pairs and, if there are any, their last steps P. It also ends if the vectors
/// become dependent.
LobpcgEnd runLobpcg(const Pencil& pencil, RitzPairs start, std::optional<VectorBlock> P,
                    const LobpcgSteering& steering);

/// Throws if KForm was built on a Trilinos without Anasazi.
void checkAnasazi();

}  // namespace KForm::Details
