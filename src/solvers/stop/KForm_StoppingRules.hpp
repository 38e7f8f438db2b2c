#pragma once

// When a Krylov method stops. Each rule is a small test of one iteration, and firstOf combines them.

#include <functional>
#include <vector>

#include "solvers/stop/KForm_Residuals.hpp"

namespace KForm::Details {

enum class Verdict { GoOn, AtTarget, IterationLimit, Stagnation, Divergence };

/// The state after an iteration. Iteration 0 is the start.
struct Progress {
  int iteration = 0;
  double norm = 0;      ///< Of the residual.
  double bestNorm = 0;  ///< Of the best iterate so far, which may be this one.
  int bestIteration = 0;
  const MultiVector* iterate = nullptr;       ///< Null for a method that forms it only at the end.
  const MultiVector* previousBest = nullptr;  ///< The best iterate before this one, likewise.
};

/// It is called on all ranks, once for each iteration, and may keep state between the calls.
using StoppingRule = std::function<Verdict(const Progress&)>;

/// The verdict of the first rule that stops.
StoppingRule firstOf(std::vector<StoppingRule> rules);

/// AtTarget once an iteration has brought the norm down to the target.
StoppingRule residualAt(double target);

/// The same, but the iterate must also have settled. A tiny mass can hide an error of the field from the
/// residual. With the latest change d of the iterate and its rate of decrease q, the changes to come add up
/// to about d q / (1 - q). That must be at most share * max(solutionSize, |iterate|).
///
/// If the residual first reaches the target in iteration k, this stops at iteration 2 k + 20 at the latest.
StoppingRule fieldSettledAt(double target, double share, double solutionSize);

StoppingRule iterationLimit(int limit);

/// Divergence for a norm that is infinite or a NaN.
StoppingRule finiteResidual();

/// Stagnation after iteration 2 * bestIteration + patience.
StoppingRule patienceOf(int patience);

/// CG lowers the energy of the error in every step, also while its residual grows. It has only diverged when
/// the iterate is so large that its rounding alone outweighs the best residual. The weights are those of the
/// norm, or null. They and A must outlive the rule.
StoppingRule boundedIterate(const Residuals& A, const Column* weights);

}  // namespace KForm::Details
