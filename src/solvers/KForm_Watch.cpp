#include "solvers/KForm_Watch.hpp"

#include <cmath>

namespace KForm::Details {

void Watch::observe(double norm) {
  if (++iterations_ > 0) report_(norm);
  isOver_ = (iterations_ > 0 && norm <= goal_.target) || iterations_ >= goal_.limit || !std::isfinite(norm);
}

void Watch::observe(const MultiVector& residual, const MultiVector& iterate) {
  const double norm = weightedNorm(residual, goal_.weights);
  observe(norm);
  const bool isAtTarget = iterations_ > 0 && norm <= goal_.target;
  if (isAtTarget && firstAtTarget_ == 0) firstAtTarget_ = iterations_;
  // Settling may take twice the iterations again, whatever the residual does meanwhile.
  const int lastIteration = firstAtTarget_ > 0 ? std::min(goal_.limit, 3 * firstAtTarget_) : goal_.limit;
  isOver_ = iterations_ >= lastIteration || !std::isfinite(norm) || (isAtTarget && hasSettled(iterate));
  if (norm < bestNorm_ || isAtTarget) {
    bestNorm_ = norm;
    bestIteration_ = iterations_;
    if (isOver_) return;
    reserve(best_, iterate.getMap(), 1);
    Tpetra::deep_copy(best_, iterate);
  }
  const bool isImpatient = goal_.patience && iterations_ > 2 * bestIteration_ + *goal_.patience;
  isOver_ = isOver_ || isImpatient || hasRunAway(norm, iterate);
}

bool Watch::hasSettled(const MultiVector& iterate) const {
  // A first step that solves the system is the whole solution.
  if (iterations_ == 1) return true;
  MultiVector change(iterate, Teuchos::Copy);
  change.update(-1, best_, 1);
  return safeNorm(change) <= goal_.settledShare * std::max(goal_.solutionSize, safeNorm(iterate));
}

// CG lowers the energy of the error in every step, also while its residual grows. It has only lost when the
// iterate is so large that its rounding alone outweighs the best residual.
bool Watch::hasRunAway(double norm, const MultiVector& iterate) const {
  constexpr double suspectGrowth = 100;
  constexpr int stepsBetweenChecks = 4;
  return norm > suspectGrowth * bestNorm_ && iterations_ % stepsBetweenChecks == 0 &&
         residuals_.roundingFloor(iterate, goal_.weights) > bestNorm_;
}

void Watch::restoreBest(MultiVector& iterate) const {
  if (bestIteration_ != iterations_ && best_.getNumVectors() > 0) Tpetra::deep_copy(iterate, best_);
}

}  // namespace KForm::Details
