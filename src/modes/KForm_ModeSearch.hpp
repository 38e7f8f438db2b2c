#pragma once

// Finds a pencil's eigenpairs from the lowest up, by LOBPCG on a block of *active* vectors. It runs in
// *rounds*:
//
//   1. The active vectors lose their gradients, accurately, and become Ritz pairs with true residuals.
//   2. The leading ones that have converged are *locked*: they leave the block, and all later vectors stay
//      orthogonal to them. A vector whose energy is rounding is locked as a static field.
//   3. The block is cut or filled up to the number of modes that are still needed, plus a few *guards*.
//   4. LOBPCG iterates. The new directions lose their gradients only roughly, which takes a few nodal cycles.
//      So the round ends before what they have brought in is as large as the errors that are left.
//
// A pencil that is too small for LOBPCG gets one Rayleigh-Ritz step on the whole space.

#include <functional>

#include "modes/KForm_ModeChoice.hpp"
#include "modes/KForm_ShiftedInverse.hpp"
#include "solvers/stop/KForm_Ending.hpp"

namespace KForm::Details {

struct FoundModes {
  RitzPairs pairs;  ///< The requested ones, each complex mode once.
  std::vector<double>
      residuals;  ///< |K x - lambda M x| / |lambda M x|, from products with the final vectors.
  Ending ending = Ending::Converged;
  int staticFields = 0;
  int convergedModes = 0;  ///< From the lowest up, whether they were requested or not.
  /// The largest residual among the active vectors that are needed, at the start and after each iteration.
  std::vector<double> history = {};
};

/// `progress` may be null, and is called after each iteration with its number and that residual. Throws if
/// the pencil has fewer modes than were requested.
FoundModes searchModes(const Pencil& pencil, ShiftedInverse& inverse, const ModeRequest& request,
                       const std::function<void(int, double)>& progress);

}  // namespace KForm::Details
