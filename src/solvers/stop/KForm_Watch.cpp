#include "solvers/stop/KForm_Watch.hpp"

#include <cmath>

namespace KForm::Details {

void Watch::observe(double norm) {
  if (++iterations_ > 0) report_(norm);
  isOver_ = (iterations_ > 0 && norm <= goal_.target) || iterations_ >= goal_.limit || !std::isfinite(norm);
}

void Watch::observe(const MultiVector& residual, const MultiVector& iterate) {
  const double norm = weightedNorm(residual, goal_.weights);
  observe(norm);
  if (goal_.recordsPeak) peak_ = std::max(peak_, safeNorm(iterate));
  constexpr int spareIterations = 20;
  constexpr double nearTarget =
      30;  // From here on the steps are measured, so that their rate is known in time.
  const bool isAtTarget = iterations_ > 0 && norm <= goal_.target;
  if (isAtTarget && firstAtTarget_ == 0) firstAtTarget_ = iterations_;
  // Settling may take as many iterations again and a few more, whatever the residual does meanwhile.
  const int lastIteration =
      firstAtTarget_ > 0 ? std::min(goal_.limit, 2 * firstAtTarget_ + spareIterations) : goal_.limit;
  const bool isKept = norm < bestNorm_ || isAtTarget;
  const bool isSettled = isKept && norm <= nearTarget * goal_.target && hasSettled(iterate);
  isOver_ = iterations_ >= lastIteration || !std::isfinite(norm) || (isAtTarget && isSettled);
  if (isKept) {
    bestNorm_ = norm;
    bestIteration_ = iterations_;
    if (isOver_) return;
    reserve(best_, iterate.getMap(), 1);
    copyColumns(iterate, best_);
  }
  const bool isImpatient = goal_.patience && iterations_ > 2 * bestIteration_ + *goal_.patience;
  isOver_ = isOver_ || isImpatient || hasRunAway(norm, iterate);
}

bool Watch::hasSettled(const MultiVector& iterate) {
  // A first step that solves the system is the whole solution.
  if (iterations_ <= 1) return true;
  constexpr double slowestRate = 0.9;
  constexpr double usualRate = 0.5;  // Until two steps tell it.
  best_.update(-1, iterate, 1);
  const double change = safeNorm(best_);
  const double before = std::exchange(lastChange_, change);
  const double rate = before > 0 ? std::min(change / before, slowestRate) : usualRate;
  return change * rate / (1 - rate) <= goal_.settledShare * std::max(goal_.solutionSize, safeNorm(iterate));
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
