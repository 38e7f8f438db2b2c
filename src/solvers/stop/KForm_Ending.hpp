#pragma once

// The verdict on a whole solve. It goes by the true residual, whatever a method's own estimate was.

namespace KForm::Details {

/// From the best to the worst.
enum class Ending { Converged, Rounding, IterationLimit, Stagnation };

/// Whether the rounds have lowered their residual as far as was asked, or as far as rounding allows.
inline bool reachedToleranceOrFloor(Ending ofRounds) {
  return ofRounds == Ending::Converged || ofRounds == Ending::Rounding;
}

/// The rounds work on the free rows, and may scale them. The solve has converged only if the relative
/// residual of all rows, unscaled, meets the tolerance.
inline Ending finalEnding(Ending ofRounds, double trueResidual, double tolerance) {
  if (!reachedToleranceOrFloor(ofRounds)) return ofRounds;
  return trueResidual <= tolerance ? Ending::Converged : Ending::Rounding;
}

}  // namespace KForm::Details
