#include "solvers/stop/KForm_StoppingRules.hpp"

#include <cmath>

namespace KForm::Details {
namespace {

bool isAtTarget(const Progress& progress, double target) {
  return progress.iteration > 0 && progress.norm <= target;
}

class FieldSettled {
 public:
  FieldSettled(double target, double share, double solutionSize, bool judgesFirstStep)
      : target_(target), share_(share), solutionSize_(solutionSize), firstJudged_(judgesFirstStep ? 1 : 2) {}

  Verdict operator()(const Progress& progress) {
    constexpr int spareIterations = 20;
    // The changes are measured from nearTarget * target on, so that their rate is known at the target.
    constexpr double nearTarget = 30;
    const bool isThere = isAtTarget(progress, target_);
    if (isThere && firstAtTarget_ == 0) firstAtTarget_ = progress.iteration;
    const bool isMeasured =
        progress.bestIteration == progress.iteration && progress.norm <= nearTarget * target_;
    if (isMeasured && hasSettled(progress) && isThere) return Verdict::AtTarget;
    const bool isLate = firstAtTarget_ > 0 && progress.iteration >= 2 * firstAtTarget_ + spareIterations;
    return isLate ? Verdict::Stagnation : Verdict::GoOn;
  }

 private:
  bool hasSettled(const Progress& progress) {
    if (progress.iteration < firstJudged_) return true;
    constexpr double slowestRate = 0.9;
    reserve(difference_, progress.iterate->getMap(), 1);
    difference_.update(1, *progress.iterate, -1, *progress.previousBest, 0);
    const double change = safeNorm(difference_);
    const double before = std::exchange(lastChange_, change);
    const double rate = std::min(change / before, slowestRate);
    // Until two changes give a rate, the changes to come count as one more of the same size.
    const double toCome = before > 0 ? change * rate / (1 - rate) : change;
    return toCome <= share_ * std::max(solutionSize_, safeNorm(*progress.iterate));
  }

  double target_;
  double share_;
  double solutionSize_;
  int firstJudged_;
  int firstAtTarget_ = 0;
  double lastChange_ = 0;
  MultiVector difference_;
};

}  // namespace

StoppingRule firstOf(std::vector<StoppingRule> rules) {
  return [rules = std::move(rules)](const Progress& progress) {
    for (const StoppingRule& rule : rules) {
      if (const Verdict verdict = rule(progress); verdict != Verdict::GoOn) return verdict;
    }
    return Verdict::GoOn;
  };
}

StoppingRule residualAt(double target) {
  return [target](const Progress& progress) {
    return isAtTarget(progress, target) ? Verdict::AtTarget : Verdict::GoOn;
  };
}

StoppingRule fieldSettledAt(double target, double share, double solutionSize, bool judgesFirstStep) {
  return FieldSettled(target, share, solutionSize, judgesFirstStep);
}

StoppingRule iterationLimit(int limit) {
  return [limit](const Progress& progress) {
    return progress.iteration >= limit ? Verdict::IterationLimit : Verdict::GoOn;
  };
}

StoppingRule finiteResidual() {
  return [](const Progress& progress) {
    return std::isfinite(progress.norm) ? Verdict::GoOn : Verdict::Divergence;
  };
}

StoppingRule patienceOf(int patience) {
  return [patience](const Progress& progress) {
    return progress.iteration > 2 * progress.bestIteration + patience ? Verdict::Stagnation : Verdict::GoOn;
  };
}

StoppingRule boundedIterate(const Residuals& A, const Column* weights) {
  return [&A, weights](const Progress& progress) {
    constexpr int stepsBetweenChecks = 4;  // Each costs a product with |A|.
    const bool isSuspect =
        progress.norm > nearFloor * progress.bestNorm && progress.iteration % stepsBetweenChecks == 0;
    return isSuspect && A.roundingFloor(*progress.iterate, weights) > progress.bestNorm ? Verdict::Divergence
                                                                                        : Verdict::GoOn;
  };
}

}  // namespace KForm::Details
