#include "solvers/KForm_Refinement.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "base/KForm_Text.hpp"
#include "linalg/KForm_Application.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "precision/KForm_Rounding.hpp"
#include "solvers/krylov/KForm_Cg.hpp"
#include "solvers/krylov/KForm_Rounds.hpp"

namespace KForm::Details {

KrylovResult Refinement::run(const MultiVector& b, MultiVector& x, std::size_t column) {
  const double guess = safeNorm(x);
  const double rightSide = safeNorm(b);
  fromZero_.reset();
  hasStart_ = false;
  sharedIterations_ = 0;
  if (guess > 0) {
    step_.putScalar(0);
    fromZero_ = A_.compute(b, step_, residual_, 0).free;
  }
  norms_ = A_.compute(b, x, residual_, 0);
  checkRange(norms_.before, guess);
  if (norms_.before == 0) return {Ending::Converged, 0, 0, {0}};
  double scale = reference_ = referenceFor(b, norms_);
  result_ = {Ending::Converged, 0, norms_.before / scale, {norms_.before / scale}};
  Ending ending = Ending::Converged;
  // No round is needed if the guess, or solving the fixed rows, has left only rounding.
  const double floor =
      norms_.free <= options_.tolerance * std::max(scale, fromZero_.value_or(0)) ? A_.roundingFloor(x) : 0;
  const bool isExact = norms_.free <= std::min(floor, options_.tolerance * fromZero_.value_or(0)) &&
                       norms_.whole <= options_.tolerance * rightSide;
  std::optional<Recalled> start;
  const Measure plain{scaleFor(b, norms_)};
  if (isExact) {
    ending = Ending::Rounding;
  } else if (norms_.free > options_.tolerance * scale || norms_.free > nearFloor * floor) {
    peak_ = 0;
    if (norms_.free > 0) start = takeStart(b, x, column);
    ending = refine(b, x, plain);
    const bool isSettling = options_.settlesField && ending == Ending::Converged;
    if (isSettling && (isGmres() ? settleField(b, x) : removeDrift(b, x, plain)))
      ending = refine(b, x, plain);
  }
  const auto meetsTolerance = [&](double size) { return norms_.whole <= options_.tolerance * size; };
  // From a nearly exact guess, rounding prevents the full reduction. The tolerance then counts against |b|.
  if (ending == Ending::Rounding && !meetsTolerance(scale) && meetsTolerance(rightSide)) scale = rightSide;
  // Without a right side, the solution is zero or a null vector.
  const double size = rightSide > 0 ? safeNorm(x) : std::max(guess, safeNorm(x));
  for (const auto step : {&Refinement::refineHiddenRows, &Refinement::ruleOutHiddenError}) {
    if (options_.settlesField && size > 0 && reachedToleranceOrFloor(ending))
      ending = (this->*step)(b, x, size, scale);
  }
  const double whole = norms_.whole / scale;
  result_.ending = finalEnding(ending, whole, options_.tolerance);
  if (result_.converged() || result_.mayHideError || whole > options_.tolerance) {
    result_.residual = whole;
    result_.isResidualScaled = false;
  }
  if (!result_.converged()) result_.backwardError = A_.backwardError(b, x, residual_);
  result_.history.back() = result_.residual;
  if (start && start->residual > norms_.free)
    result_.digits = -std::log10(std::max(norms_.free / start->residual, DBL_EPSILON));
  if (start && rightSide > 0 && result_.converged()) remember(x, *start, plain.scale);
  return result_;
}

void Refinement::checkRange(double norm, double guessNorm) {
  if (!std::isfinite(norm))
    fail({Code::Value, std::isfinite(guessNorm) ? "right side" : "guess"},
         "The initial residual holds a NaN, or overflows. Check the ", term("right side"),
         " and the guess, or scale the system down.");
  if (norm > 0 && norm < DBL_MIN / DBL_EPSILON)
    fail({Code::Value, "right side"}, "The initial residual is ", norm,
         ", so a smaller one would underflow. Scale the right side up.");
}

double Refinement::referenceFor(const MultiVector& b, const Residuals::Norms& initial) const {
  const double size = options_.isRelativeToRightSide ? safeNorm(b) : 0;
  return size > 0 ? size : initial.before;
}

double Refinement::scaleFor(const MultiVector& b, const Residuals::Norms& initial) const {
  const double reference = referenceFor(b, initial);
  return options_.isRelativeToRightSide ? reference : std::min(reference, initial.free);
}

void Refinement::record(double residual) {
  result_.history.push_back(std::isfinite(residual) ? residual : result_.history.back());
  ++result_.iterations;
  if (options_.progress) options_.progress(result_.iterations, result_.history.back());
}

Ending Refinement::refine(const MultiVector& b, MultiVector& x, const Measure& measure) {
  for (bool isGaining = true;;) {
    const double norm = measure.weights == nullptr ? norms_.free : weightedNorm(residual_, measure.weights);
    result_.residual = norm / measure.scale;
    if (result_.residual <= options_.tolerance) return Ending::Converged;
    const bool isFirst = result_.iterations == 0 && !fromZero_ && measure.weights == nullptr;
    const double floor =
        isFirst ? 0 : std::max(A_.roundingFloor(x, measure.weights) / measure.scale, DBL_EPSILON);
    // A good guess makes the scale far smaller than the right side.
    const double highest = measure.weights == nullptr
                               ? highestFloor * std::max(1.0, fromZero_.value_or(0) / measure.scale)
                               : highestFloor;
    const auto isWithin = [&](double factor) {
      return result_.residual <= std::min(factor * floor, highest);
    };
    // The residual cannot be expected to fall once it is within the rounding of A's own entries.
    const bool isAtFloor = isWithin(assemblyRounding / DBL_EPSILON);
    if (result_.iterations >= options_.maxIterations)
      return isAtFloor ? Ending::Rounding : Ending::IterationLimit;
    if (!isGaining && isWithin(nearFloor)) return Ending::Rounding;
    const bool canTurn = options_.turnsToGmres && !result_.hasTurnedToGmres;
    if (!isGaining && !canTurn) return Ending::Stagnation;
    if (canTurn && (!isGaining || result_.hasBrokenDown)) result_.hasTurnedToGmres = true;
    const int iterations = round(x, measure, isAtFloor);
    isGaining = takeStep(b, x, measure, norm) < requiredReduction(iterations, isAtFloor);
  }
}

double Refinement::requiredReduction(int iterations, bool isAtFloor) {
  constexpr double slowestRate = 0.999;
  constexpr int longestCounted = 50;
  constexpr double atFloorGain = 0.8;
  return isAtFloor ? atFloorGain : std::pow(slowestRate, std::min(iterations, longestCounted));
}

double Refinement::takeStep(const MultiVector& b, MultiVector& x, const Measure& measure, double norm) {
  step_.update(1, x, 1);
  return takeIterate(b, x, measure, norm);
}

double Refinement::takeIterate(const MultiVector& b, MultiVector& x, const Measure& measure, double norm) {
  const auto reached = A_.compute(b, step_, residual_, 0);
  const double factor =
      (measure.weights == nullptr ? reached.free : weightedNorm(residual_, measure.weights)) / norm;
  if (factor < 1) {
    norms_ = reached;
    Tpetra::deep_copy(x, step_);
    return factor;
  }
  A_.compute(b, x, residual_, INFINITY);
  return 1;
}

int Refinement::round(const MultiVector& x, const Measure& measure, bool isAtFloor) {
  // Iterates are assumed to stay below largestPeak * fieldError times the solution. Their norms are
  // recorded only if the rounding of so large an iterate would matter to removeDrift.
  constexpr double largestPeak = 1000;
  // A later round lowers the residual at least by this factor. With a nearer target, it could end on an
  // estimate that is just below the tolerance while the true residual is just above.
  constexpr double weakestReduction = 0.25;
  const double unit = unitScaleFor(norms_.free);
  residual_.scale(unit);
  const double toRelative = 1 / (unit * measure.scale);
  const double needed = std::max(options_.tolerance / result_.residual, computedRounding);
  const bool isCheck = isUnchecked() && needed >= 1;
  const double reduction = isAtFloor ? weakestReduction
                           : isCheck ? needed
                                     : std::min(needed, result_.iterations > 0 ? weakestReduction : 1.0);
  const int left = options_.maxIterations - result_.iterations;
  const RoundMonitor::Goal goal{reduction * result_.residual / toRelative,
                                isGmres() ? std::min(left, options_.restart) : left, measure.weights};
  const bool recordsPeak = options_.fieldRounding > options_.tolerance / largestPeak;
  // If solving the fixed rows has lowered the residual only a little, the history stays relative to
  // reference_.
  const double shown = measure.weights == nullptr && reference_ < hiddenResidual * measure.scale
                           ? measure.scale / reference_
                           : measure.shown;
  const auto report = [&](const Progress& progress) {
    record(progress.norm * toRelative * shown);
    if (recordsPeak && progress.iterate != nullptr)
      peak_ = std::max(peak_, safeNorm(*progress.iterate) / unit);
  };
  RoundMonitor monitor(goal, report, isGmres() ? nullptr : ruleFor(goal, unit * safeNorm(x), isAtFloor));
  step_.putScalar(0);
  result_.hasBrokenDown = !iterate(monitor);
  if (monitor.iterations() == 0) record(result_.residual);
  const double size = safeNorm(step_);
  if (size > 0 && std::isfinite(size) && result_.residual > highestFloor &&
      !std::isnormal(size / unit * DBL_EPSILON))
    fail({Code::Value, "right side"}, "The solution ", size / unit > 1 ? "overflows" : "underflows",
         " double precision. Scale the matrix or the right side.");
  step_.scale(1 / unit);
  return std::max(monitor.iterations(), 1);
}

StoppingRule Refinement::ruleFor(const RoundMonitor::Goal& goal, double solutionSize, bool isAtFloor) const {
  constexpr int patienceAtFloor = 20;
  constexpr int patienceOfOthers = 200;
  std::vector<StoppingRule> rules = {
      options_.settlesField
          ? fieldSettledAt(goal.target, fieldError * options_.tolerance, solutionSize, hasStart_)
          : residualAt(goal.target),
      boundedIterate(A_, goal.weights)};
  if (isAtFloor || options_.solver != "cg")
    rules.push_back(patienceOf(isAtFloor ? patienceAtFloor : patienceOfOthers));
  return firstOf(rules);
}

bool Refinement::runGmresCycle(RoundMonitor& monitor, const Operator& A, const Operator& preconditioner,
                               const MultiVector& residual) {
  return options_.solver == "gmres"
             ? runGmres(monitor, A, preconditioner, residual, step_)
             : runComplexGmres(A_.system()->context(), monitor, A, preconditioner, residual, step_);
}

bool Refinement::iterate(RoundMonitor& monitor) {
  if (options_.solver == "cg" && !isGmres())
    return runCg(monitor, {&A_.matrix(), &preconditioner_, options_.cycleWithResidual}, residual_, step_);
  if (options_.solver == "minres") return runMinres(monitor, A_.matrix(), preconditioner_, residual_, step_);
  if (!isGmres())
    return runCocg(A_.system()->context(), monitor,
                   {&A_.matrix(), &preconditioner_, options_.cycleWithResidual}, residual_, step_);
  const Column* weights = monitor.goal().weights;
  if (weights == nullptr) return runGmresCycle(monitor, A_.matrix(), preconditioner_, residual_);
  // GMRES minimises the 2-norm, so it gets the scaled system.
  const Column inverses = columnOf(weights->getMap(), Kernels::reciprocals(readColumn(*weights, 0)));
  MultiVector work(residual_.getMap(), 1);
  const FunctionOperator scaledMatrix(work.getMap(), [&](const MultiVector& v, MultiVector& result) {
    A_.matrix().apply(v, work);
    result.elementWiseMultiply(1, *weights, work, 0);
  });
  const FunctionOperator scaledInverse(work.getMap(), [&](const MultiVector& v, MultiVector& result) {
    work.elementWiseMultiply(1, inverses, v, 0);
    preconditioner_.apply(work, result);
  });
  MultiVector scaledResidual(work.getMap(), 1);
  scaledResidual.elementWiseMultiply(1, *weights, residual_, 0);
  return runGmresCycle(monitor, scaledMatrix, scaledInverse, scaledResidual);
}

}  // namespace KForm::Details
