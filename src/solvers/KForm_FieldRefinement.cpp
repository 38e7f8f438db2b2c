// Steps 2 and 3 of Refinement. They follow a converged residual, and remove errors that its norm does not
// show.

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "linalg/KForm_Application.hpp"
#include "precision/KForm_Rounding.hpp"
#include "solvers/KForm_Refinement.hpp"

namespace KForm::Details {

bool Refinement::settleField(const MultiVector& b, MultiVector& x) {
  MultiVector error(residual_.getMap(), 1, false);
  preconditioner_.apply(residual_, error);
  const double size = safeNorm(error);
  const double allowed = fieldError * options_.tolerance * safeNorm(x);
  if (size <= allowed || allowed == 0 || !std::isfinite(size)) return false;
  const double unit = unitScaleFor(size);
  error.scale(unit);
  const FunctionOperator preconditioned(error.getMap(), [&](const MultiVector& v, MultiVector& result) {
    A_.matrix().apply(v, residual_);
    preconditioner_.apply(residual_, result);
  });
  const FunctionOperator identity(
      error.getMap(), [](const MultiVector& v, MultiVector& result) { Tpetra::deep_copy(result, v); });
  const int limit = std::min(options_.maxIterations - result_.iterations, options_.restart);
  RoundMonitor monitor({std::max(allowed * unit, computedRounding), limit},
                       [&](const Progress& /*progress*/) { record(result_.history.back()); });
  step_.putScalar(0);
  if (limit > 0) runGmresCycle(monitor, preconditioned, identity, error);
  if (std::isfinite(safeNorm(step_))) x.update(1 / unit, step_, 1);
  norms_ = A_.compute(b, x, residual_, 0);
  return true;
}

bool Refinement::removeDrift(const MultiVector& b, MultiVector& x, const Measure& measure) {
  constexpr double harmlessPeak = 5;
  const double size = safeNorm(x);
  if (peak_ <= harmlessPeak * size ||
      peak_ * options_.fieldRounding <= fieldError * options_.tolerance * size || norms_.free == 0 ||
      result_.iterations >= options_.maxIterations)
    return false;
  round(x, measure, false);
  if (std::isfinite(safeNorm(step_))) x.update(1, step_, 1);
  norms_ = A_.compute(b, x, residual_, 0);
  return true;
}

Ending Refinement::refineHiddenRows(const MultiVector& b, MultiVector& x, double size, double scale) {
  constexpr int maxTurns = 4;
  if (size == 0) return Ending::Converged;
  const double allowed = std::max(options_.tolerance, DBL_EPSILON) * size;
  const double slack = A_.isSwampedByPenalty(b) ? 1 : hiddenResidual;
  for (int turn = 0; turn < maxTurns; ++turn) {
    const auto weights = A_.rowWeightsIfAbove(residual_, slack * allowed);
    if (!weights) break;
    const Ending ofScaled = refine(b, x, {size, &*weights});
    result_.isResidualScaled = true;
    if (!reachedToleranceOrFloor(ofScaled) || norms_.whole <= options_.tolerance * scale) return ofScaled;
    if (const Ending ofPlain = refine(b, x, {scale}); ofPlain != Ending::Converged) return ofPlain;
  }
  return Ending::Converged;
}

}  // namespace KForm::Details
