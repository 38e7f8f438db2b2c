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

/// A rule is called on all ranks, once for each iteration, and may keep state between the calls.
using StoppingRule = std::function<Verdict(const Progress&)>;

/// The verdict of the first rule that stops.
StoppingRule firstOf(std::vector<StoppingRule> rules);

/// AtTarget once an iteration has brought the norm down to the target.
StoppingRule residualAt(double target);

/// As residualAt, but the iterate must also have settled, since a tiny mass can hide its error from the
/// residual. Let d be the norm of the iterate's latest change, and q the ratio of d to the change before. The
/// changes to come add up to about d q / (1 - q), which must be at most share * max(solutionSize, |iterate|).
///
/// If the residual first reaches the target in iteration k, this stops at iteration 2 k + 20 at the latest.
/// From zero, the first change is the whole solution, and says nothing about the error.
StoppingRule fieldSettledAt(double target, double share, double solutionSize, bool judgesFirstStep = false);

StoppingRule iterationLimit(int limit);

/// Divergence for a norm that is infinite or a NaN.
StoppingRule finiteResidual();

/// Stagnation after iteration 2 * bestIteration + patience.
StoppingRule patienceOf(int patience);

/// Divergence once A.roundingFloor(iterate) exceeds the best residual norm so far. A growing residual alone
/// is no divergence, since CG lowers the error's energy in every step. `weights` are those of the norm, or
/// null. They and A must outlive the rule.
StoppingRule boundedIterate(const Residuals& A, const Column* weights);

}  // namespace KForm::Details
