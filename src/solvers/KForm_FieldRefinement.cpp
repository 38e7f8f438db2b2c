// Steps 2 to 4 of Refinement. They follow a converged residual, and remove errors that its norm does not
// show.

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "linalg/KForm_Application.hpp"
#include "precision/KForm_Rounding.hpp"
#include "precision/KForm_RoundingKernels.hpp"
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
  const double allowed = fieldError * options_.tolerance * size;
  const bool mayHaveDrift =
      isUnchecked() ? !options_.conditioning.isKnown || options_.fieldRounding >= options_.tolerance ||
                          options_.conditioning.condition * A_.scaledBound(residual_) > allowed
                    : peak_ > harmlessPeak * size && peak_ * options_.fieldRounding > allowed;
  if (!mayHaveDrift || norms_.free == 0 || result_.iterations >= options_.maxIterations) return false;
  round(x, measure, false);
  if (std::isfinite(safeNorm(step_))) x.update(1, step_, 1);
  norms_ = A_.compute(b, x, residual_, 0);
  return true;
}

Ending Refinement::refineHiddenRows(const MultiVector& b, MultiVector& x, double size, double scale) {
  const double slack = A_.isSwampedByPenalty(b) ? 1 : hiddenResidual;
  const double tolerance = std::max(options_.tolerance, DBL_EPSILON);
  const auto weights = A_.rowWeightsIfAbove(residual_, slack * tolerance * size);
  if (!weights) return Ending::Converged;
  result_.isResidualScaled = true;
  return refineInTurns(b, x, {size, &*weights}, slack, scale);
}

Ending Refinement::ruleOutHiddenError(const MultiVector& b, MultiVector& x, double size, double scale) {
  if (const auto& weights = options_.conditioning.weights; weights && safeNorm(b) > 0)
    size = weightedNorm(x, &*weights);
  const auto limitFor = [&](double error, double condition) {
    return std::max(error / condition, assemblyRounding) * size;
  };
  // The bound holds for the worst cell and the worst residual, and is far above most errors. So a residual is
  // suspect only if its bound is well above fieldError * tolerance: 3e-4 at the default tolerance.
  const double suspectError = 3 * std::sqrt(options_.tolerance);
  double suspect = limitFor(suspectError, options_.conditioning.condition);
  const auto isHarmless = [&] {
    return suspect >= hiddenResidual * options_.tolerance * size || A_.scaledBound(residual_) <= suspect;
  };
  if (norms_.whole > options_.tolerance * scale || isHarmless())
    return Ending::Converged;  // finalEnding judges the residual.
  // The stopping rules judge the errors that the cycle shows, from their second step on, and after a start
  // from the first.
  const auto showsNoError = [&] {
    preconditioner_.apply(residual_, step_);
    return safeNorm(step_) <= fieldError * options_.tolerance * safeNorm(x);
  };
  const bool isJudged = result_.iterations - sharedIterations_ > (hasStart_ ? 0 : 1);
  if (options_.conditioning.ofMissedFields && (isJudged || showsNoError()))
    suspect = std::max(suspect, limitFor(suspectError, options_.conditioning.ofMissedFields()));
  const auto weights = isHarmless() ? std::nullopt : A_.rowWeightsIfAbove(residual_, suspect);
  if (!weights) return Ending::Converged;
  const double allowed =
      limitFor(std::min(suspectError, fieldError * options_.tolerance), options_.conditioning.condition);
  const double start = weightedNorm(residual_, &*weights);
  const double unit = allowed / options_.tolerance;
  Ending ending = refineInTurns(b, x, {unit, &*weights, norms_.whole / scale * unit / start}, 1, scale);
  // In a singular system, the rounding of the right side stops the residual above its floor. Restarted GMRES
  // and MINRES may also stagnate on a hidden error, whereas CG goes on until it has found that.
  const bool isCg = options_.solver == "cg" && !isGmres() && !result_.hasBrokenDown;
  const double reached = weightedNorm(residual_, &*weights);
  const bool isShort = ending == Ending::Rounding || (ending == Ending::Converged && reached > allowed);
  if (isShort && !isCg && reached > roundingMargin * A_.roundingFloor(x, &*weights))
    ending = Ending::Stagnation;
  // A solve that has stopped short of `allowed` may still have left the suspect range.
  const bool isCleared = norms_.whole <= options_.tolerance * scale &&
                         reached <= limitFor(suspectError, options_.conditioning.condition);
  if (isCleared || (isCg && ending == Ending::Stagnation)) ending = Ending::Rounding;
  result_.isResidualScaled = false;
  result_.mayHideError = !reachedToleranceOrFloor(ending);
  return ending;
}

Ending Refinement::refineInTurns(const MultiVector& b, MultiVector& x, const Measure& scaled, double slack,
                                 double scale) {
  constexpr int maxTurns = 4;
  // A residual that meets the tolerance with these weights meets it in both measures.
  const auto weights = filled("weights", x.getLocalLength(),
                              scaled.scale / std::max(scale, norms_.whole / options_.tolerance));
  Kernels::raiseTo(weights, 1, readColumn(*scaled.weights, 0), 1, -1);
  const Column ofBoth = columnOf(x.getMap(), weights);
  for (int turn = 0; turn < maxTurns; ++turn) {
    const Ending ofScaled = refine(b, x, {scaled.scale, &ofBoth, scaled.shown});
    if (norms_.whole <= options_.tolerance * scale) return ofScaled;
    if (const Ending worse = std::max(ofScaled, refine(b, x, {scale}));
        !reachedToleranceOrFloor(worse) || norms_.whole > options_.tolerance * scale)
      return worse;
    if (weightedNorm(residual_, scaled.weights) <= slack * options_.tolerance * scaled.scale) break;
  }
  return Ending::Converged;
}

}  // namespace KForm::Details
