#include "solvers/KForm_Refinement.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "base/KForm_Text.hpp"
#include "linalg/KForm_Application.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "precision/KForm_Rounding.hpp"
#include "solvers/krylov/KForm_Rounds.hpp"

namespace KForm::Details {
namespace {

/// A residual within the first factor of the rounding floor cannot be expected to fall. One that has stopped
/// within the second has done so for rounding.
constexpr double atFloor = 4;
constexpr double nearFloor = 100;
/// A solution that is huge because the system has none would put the floor anywhere.
constexpr double highestFloor = 1e-4;
}  // namespace

void Refinement::startTogether(const MultiVector& B, const MultiVector& X) {
  constexpr int longest = 100;
  MultiVector residuals(B.getMap(), B.getNumVectors(), false);
  Teuchos::Array<double> norms;
  double reduction = 1;
  for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
    Tpetra::deep_copy(step_, *X.getVector(j));
    const auto initial = A_.compute(*B.getVector(j), step_, *residuals.getVectorNonConst(j), 0);
    if (!std::isnormal(initial.free)) return;
    norms.push_back(initial.free);
    residuals.getVectorNonConst(j)->scale(1 / initial.free);
    reduction = std::min(reduction, options_.tolerance * scaleFor(*B.getVector(j), initial) / initial.free);
  }
  if (reduction >= 1) return;
  starts_ = MultiVector(X.getMap(), X.getNumVectors());
  Watch watch(A_, {std::max(reduction, importedRounding), std::min(options_.maxIterations, longest)},
              [&](double norm) {
                startHistory_.push_back(norm);
                if (options_.progress) options_.progress(static_cast<int>(startHistory_.size()), norm);
              });
  runJointCg(watch, preconditioner_, residuals, starts_);
  starts_.scale(norms().getConst());
}

KrylovResult Refinement::run(const MultiVector& b, MultiVector& x, std::size_t column) {
  const double guess = safeNorm(x);
  norms_ = A_.compute(b, x, residual_, 0);
  checkRange(norms_.before);
  if (norms_.before == 0) return {Ending::Converged, 0, 0, {0}};
  double scale = referenceFor(b, norms_);
  result_ = {Ending::Converged, 0, norms_.before / scale, {norms_.before / scale}};
  // Where the fixed rows have solved everything, what is left is rounding.
  if (norms_.free > options_.tolerance * scale || norms_.free > nearFloor * A_.roundingFloor(x)) {
    const Measure plain{scaleFor(b, norms_)};
    reference_ = scale;
    peak_ = 0;
    if (!startHistory_.empty()) takeStart(b, x, column, plain);
    refine(b, x, plain);
    const bool isSettling = options_.settlesField && result_.converged();
    if (isSettling && (isGmres() ? settleField(b, x) : removeDrift(b, x, plain))) refine(b, x, plain);
  }
  // A guess that is nearly exact leaves no room for the whole reduction.
  if (result_.ending == Ending::Rounding && norms_.whole > options_.tolerance * scale &&
      norms_.whole <= options_.tolerance * safeNorm(b))
    scale = safeNorm(b);
  if (result_.ending == Ending::Rounding && norms_.whole <= options_.tolerance * scale)
    result_.ending = Ending::Converged;
  if (options_.settlesField && result_.converged())
    refineHiddenRows(b, x, std::max(guess, safeNorm(x)), scale);
  const double whole = norms_.whole / scale;
  if (result_.converged() && whole > options_.tolerance) result_.ending = Ending::Rounding;
  if (result_.converged() || whole > options_.tolerance) {
    result_.residual = whole;
    result_.isResidualScaled = false;
  }
  result_.history.back() = result_.residual;
  return result_;
}

void Refinement::checkRange(double norm) {
  if (!std::isfinite(norm))
    fail(
        "The initial residual holds a NaN, or overflows. Check the right side and the guess, or scale the "
        "system down.");
  if (norm > 0 && norm < DBL_MIN / DBL_EPSILON)
    fail("The initial residual is ", norm, ", so a smaller one would underflow. Scale the right side up.");
}

double Refinement::referenceFor(const MultiVector& b, const Residuals::Norms& initial) const {
  const double size = options_.isRelativeToRightSide ? safeNorm(b) : 0;
  return size > 0 ? size : initial.before;
}

double Refinement::scaleFor(const MultiVector& b, const Residuals::Norms& initial) const {
  const double reference = referenceFor(b, initial);
  return options_.isRelativeToRightSide ? reference : std::min(reference, initial.free);
}

void Refinement::takeStart(const MultiVector& b, MultiVector& x, std::size_t column, const Measure& measure) {
  Tpetra::deep_copy(step_, *starts_.getVector(column));
  if (takeStep(b, x, measure, norms_.free) >= 1) return;
  result_.iterations = static_cast<int>(startHistory_.size());
  result_.history.insert(result_.history.end(), startHistory_.begin(), startHistory_.end());
}

void Refinement::record(double residual) {
  result_.history.push_back(std::isfinite(residual) ? residual : result_.history.back());
  ++result_.iterations;
  if (options_.progress) options_.progress(result_.iterations, result_.history.back());
}

void Refinement::refine(const MultiVector& b, MultiVector& x, const Measure& measure) {
  result_.ending = Ending::Converged;
  for (bool isGaining = true;;) {
    const double norm = measure.weights == nullptr ? norms_.free : weightedNorm(residual_, measure.weights);
    result_.residual = norm / measure.scale;
    if (result_.residual <= options_.tolerance) return;
    const double floor = result_.iterations == 0
                             ? 0
                             : std::max(A_.roundingFloor(x, measure.weights) / measure.scale, DBL_EPSILON);
    if (result_.iterations >= options_.maxIterations) {
      result_.ending = Ending::IterationLimit;
      return;
    }
    if (!isGaining) {
      result_.ending = result_.residual <= std::min(nearFloor * floor, highestFloor) ? Ending::Rounding
                                                                                     : Ending::Stagnation;
      return;
    }
    const bool isAtFloor = result_.residual <= std::min(atFloor * floor, highestFloor);
    const int iterations = round(x, measure, isAtFloor);
    isGaining = takeStep(b, x, measure, norm) < leastGain(iterations, isAtFloor);
  }
}

double Refinement::leastGain(int iterations, bool isAtFloor) {
  constexpr double slowestRate = 0.999;
  constexpr int longestCounted = 50;
  constexpr double atFloorGain = 0.8;
  return isAtFloor ? atFloorGain : std::pow(slowestRate, std::min(iterations, longestCounted));
}

double Refinement::takeStep(const MultiVector& b, MultiVector& x, const Measure& measure, double norm) {
  constexpr double negligibleShare = 1e-4;
  step_.update(1, x, 1);
  const double negligible =
      measure.weights == nullptr ? negligibleShare * options_.tolerance * measure.scale : 0;
  const auto reached = A_.compute(b, step_, residual_, negligible);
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
  constexpr double largestPeak = 1000;  // Over the solution, and beyond what fieldError allows for.
  constexpr int patienceAtFloor = 20;
  constexpr int patienceOfMinres = 200;
  constexpr double leastAim = 0.25;  // Of a later round, lest it end on an estimate that is a little too low.
  const double unit = unitScaleFor(norms_.free);
  residual_.scale(unit);
  const double toRelative = 1 / (unit * measure.scale);
  const double reduction = isAtFloor ? leastAim
                                     : std::clamp(options_.tolerance / result_.residual, computedRounding,
                                                  result_.iterations > 0 ? leastAim : 1.0);
  Watch::Goal goal{reduction * result_.residual / toRelative,
                   options_.maxIterations - result_.iterations,
                   {},
                   measure.weights};
  if (options_.solver == "minres") goal.patience = patienceOfMinres;
  if (isAtFloor) goal.patience = patienceAtFloor;
  if (isGmres()) goal.limit = std::min(goal.limit, options_.restart);
  if (options_.settlesField) goal.settledShare = fieldError * options_.tolerance;
  goal.solutionSize = unit * safeNorm(x);
  goal.recordsPeak = options_.fieldRounding > options_.tolerance / largestPeak;
  // Where solving the fixed rows has lowered the residual a little, the history still counts from the
  // start.
  const double shown = measure.weights == nullptr && reference_ < hiddenResidual * measure.scale
                           ? measure.scale / reference_
                           : 1;
  Watch watch(A_, goal, [&](double norm) { record(norm * toRelative * shown); });
  step_.putScalar(0);
  result_.hasBrokenDown = !iterate(watch);
  peak_ = std::max(peak_, watch.peak() / unit);
  if (watch.iterations() == 0) record(result_.residual);
  const double size = safeNorm(step_);
  if (size > 0 && std::isfinite(size) && result_.residual > highestFloor &&
      !std::isnormal(size / unit * DBL_EPSILON))
    fail("The solution ", size / unit > 1 ? "overflows" : "underflows",
         " double precision. Scale the matrix or the right side.");
  step_.scale(1 / unit);
  return std::max(watch.iterations(), 1);
}

bool Refinement::iterate(Watch& watch) {
  const CycleWithResidual plain = [&](const MultiVector& r, MultiVector& z) {
    preconditioner_.apply(r, z);
    return nullptr;
  };
  if (options_.solver == "cg")
    return runCg(watch, options_.cycleWithResidual ? options_.cycleWithResidual : plain, residual_, step_);
  if (options_.solver == "minres") return runMinres(watch, preconditioner_, residual_, step_);
  const auto run = gmres();
  const Column* weights = watch.goal().weights;
  if (weights == nullptr) return run(watch, A_.matrix(), preconditioner_, residual_, step_);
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
  return run(watch, scaledMatrix, scaledInverse, scaledResidual, step_);
}

}  // namespace KForm::Details
