#include "solvers/KForm_Krylov.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "distributed/KForm_Application.hpp"
#include "kernels/KForm_Entries.hpp"
#include "solvers/KForm_Rounds.hpp"

namespace KForm::Details {
namespace {

/// A residual within the first factor of the rounding floor cannot be expected to fall. One that has stopped
/// within the second has done so for rounding.
constexpr double atFloor = 4;
constexpr double nearFloor = 100;
/// A solution that is huge because the system has none would put the floor anywhere.
constexpr double highestFloor = 1e-4;
/// No round aims lower, since the residual that it updates then parts from the true one.
constexpr double deepestRound = 1e-12;
/// With each row scaled to 1, the residual over the solution is at most a few times the tolerance. Beyond
/// this factor, some rows' size has hidden that of the others.
constexpr double hiddenResidual = 30;
/// The error that the field may keep, as a multiple of the tolerance.
constexpr double fieldError = 1000;

/// What a residual is measured by: its weighted norm over `scale`.
struct Measure {
  double scale;
  const Column* weights = nullptr;
};

/// Each round solves for a correction to the true residual of one right side.
class Refinement {
 public:
  Refinement(const Residuals& A, const Operator& preconditioner, const KrylovOptions& options)
      : A_(A),
        preconditioner_(preconditioner),
        options_(options),
        residual_(A.matrix().getRangeMap(), 1, false),
        step_(A.matrix().getRangeMap(), 1, false) {}

  /// A first round for all columns at once. It is short, because nothing watches the columns one by one.
  /// `run` takes a column's correction if it gains.
  void startTogether(const MultiVector& B, const MultiVector& X) {
    constexpr int longest = 100;
    constexpr double deepest = 1e-10;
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
    Watch watch(A_, {std::max(reduction, deepest), std::min(options_.maxIterations, longest)},
                [&](double norm) {
                  startHistory_.push_back(norm);
                  if (options_.progress) options_.progress(static_cast<int>(startHistory_.size()), norm);
                });
    runJointCg(watch, preconditioner_, residuals, starts_);
    starts_.scale(norms().getConst());
  }

  /// The tolerance must hold for the whole residual, for that of the free rows once the fixed ones are
  /// solved, and for that of the rows scaled alike.
  KrylovResult run(const MultiVector& b, MultiVector& x, std::size_t column) {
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

 private:
  static void checkRange(double norm) {
    if (!std::isfinite(norm))
      fail(
          "The initial residual holds a NaN, or overflows. Check the right side and the guess, or scale the "
          "system down.");
    if (norm > 0 && norm < DBL_MIN / DBL_EPSILON)
      fail("The initial residual is ", norm, ", so a smaller one would underflow. Scale the right side up.");
  }

  double referenceFor(const MultiVector& b, const Residuals::Norms& initial) const {
    const double size = options_.isRelativeToRightSide ? safeNorm(b) : 0;
    return size > 0 ? size : initial.before;
  }

  /// For the free rows. If solving the fixed ones has lowered the residual, they count from there.
  double scaleFor(const MultiVector& b, const Residuals::Norms& initial) const {
    const double reference = referenceFor(b, initial);
    return options_.isRelativeToRightSide ? reference : std::min(reference, initial.free);
  }

  void takeStart(const MultiVector& b, MultiVector& x, std::size_t column, const Measure& measure) {
    Tpetra::deep_copy(step_, *starts_.getVector(column));
    if (takeStep(b, x, measure, norms_.free) >= 1) return;
    result_.iterations = static_cast<int>(startHistory_.size());
    result_.history.insert(result_.history.end(), startHistory_.begin(), startHistory_.end());
  }

  bool isGmres() const { return options_.solver != "cg" && options_.solver != "minres"; }

  /// GMRES neglects what the residual does not show, such as a floating conductor's potential under a tiny
  /// mass. The preconditioned residual shows that. If it is large, this minimises it for one cycle, and
  /// returns true.
  bool settleField(const MultiVector& b, MultiVector& x) {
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
    Watch watch(A_, {std::max(allowed * unit, deepestRound), limit},
                [&](double /*norm*/) { record(result_.history.back()); });
    step_.putScalar(0);
    if (limit > 0) gmres()(watch, preconditioned, identity, error, step_);
    if (std::isfinite(safeNorm(step_))) x.update(1 / unit, step_, 1);
    norms_ = A_.compute(b, x, residual_, 0);
    return true;
  }

  /// Under a tiny mass, early iterates can be thousands of times the solution, and their rounding stays in
  /// the field. If that matters, this runs one more round from the true residual, and returns true.
  bool removeDrift(const MultiVector& b, MultiVector& x, const Measure& measure) {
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

  decltype(&runGmres) gmres() const { return options_.solver == "gmres" ? runGmres : runComplexGmres; }

  void record(double residual) {
    result_.history.push_back(std::isfinite(residual) ? residual : result_.history.back());
    ++result_.iterations;
    if (options_.progress) options_.progress(result_.iterations, result_.history.back());
  }

  /// Lowering the residual of the scaled rows can raise the plain one, which is relative to `scale`. Then the
  /// two take turns.
  void refineHiddenRows(const MultiVector& b, MultiVector& x, double size, double scale) {
    constexpr int mostTurns = 4;
    if (size == 0) return;
    const double allowed = std::max(options_.tolerance, DBL_EPSILON) * size;
    for (int turn = 0; turn < mostTurns && result_.converged(); ++turn) {
      const Column* weights = A_.rowWeightsIfAbove(residual_, hiddenResidual * allowed);
      if (weights == nullptr) return;
      refine(b, x, {size, weights});
      if (result_.ending == Ending::Rounding) result_.ending = Ending::Converged;
      result_.isResidualScaled = true;
      if (!result_.converged() || norms_.whole <= options_.tolerance * scale) return;
      refine(b, x, {scale});
    }
  }

  /// Runs rounds on the free rows, and keeps residual_ and norms_ those of x.
  void refine(const MultiVector& b, MultiVector& x, const Measure& measure) {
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

  /// The factor by which a round must lower the residual for another to follow. Short cycles of GMRES gain
  /// slowly.
  static double leastGain(int iterations, bool isAtFloor) {
    constexpr double slowestRate = 0.999;
    constexpr double atFloorGain = 0.8;
    return isAtFloor ? atFloorGain : std::pow(slowestRate, std::min(iterations, 50));
  }

  /// Adds step_ to x if that lowers the residual from `norm`, and returns by what factor it would.
  double takeStep(const MultiVector& b, MultiVector& x, const Measure& measure, double norm) {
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

  /// Leaves the correction in step_, and returns the number of iterations. It works on a residual scaled to
  /// about 1.
  int round(const MultiVector& x, const Measure& measure, bool isAtFloor) {
    constexpr double largestPeak = 1000;  // Over the solution, and beyond what fieldError allows for.
    constexpr int patienceAtFloor = 20;
    constexpr int patienceOfMinres = 200;
    constexpr double leastAim =
        0.25;  // Of a later round, lest it end on an estimate that is a little too low.
    const double unit = unitScaleFor(norms_.free);
    residual_.scale(unit);
    const double toRelative = 1 / (unit * measure.scale);
    const double reduction = isAtFloor ? leastAim
                                       : std::clamp(options_.tolerance / result_.residual, deepestRound,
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

  bool iterate(Watch& watch) {
    if (options_.solver == "cg") return runCg(watch, preconditioner_, residual_, step_);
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

  const Residuals& A_;
  const Operator& preconditioner_;
  const KrylovOptions& options_;
  MultiVector residual_;
  MultiVector step_;
  Residuals::Norms norms_{};
  double peak_ = 0;       // The largest norm of a round's iterate.
  double reference_ = 1;  // What the reported residuals are relative to.
  KrylovResult result_;
  MultiVector starts_;
  std::vector<double> startHistory_;
};

}  // namespace

double convergenceFactor(double residual, int iterations) {
  return iterations > 0 ? std::pow(residual, 1.0 / iterations) : residual;
}

std::optional<double> workPerDigit(double convergenceFactor, double operatorComplexity) {
  if (convergenceFactor >= 1) return std::nullopt;
  return 4 * operatorComplexity / -std::log10(convergenceFactor);
}

const std::vector<std::string>& solverNames() {
  static const std::vector<std::string> names = {"cg", "minres", "gmres"};
  return names;
}

KrylovResult solve(const Residuals& A, const Operator& preconditioner, const MultiVector& B, MultiVector& X,
                   const KrylovOptions& options) {
  const Timer timer("Krylov solve");
  Refinement refinement(A, preconditioner, options);
  // The joint round watches only the residuals.
  if (options.fieldRounding < options.tolerance && B.getNumVectors() > 1 && options.solver == "cg" &&
      options.maxIterations > 0)
    refinement.startTogether(B, X);
  KrylovResult worst;
  for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
    KrylovResult result = refinement.run(*B.getVector(j), *X.getVectorNonConst(j), j);
    if (std::pair(result.ending, result.residual) >= std::pair(worst.ending, worst.residual))
      std::swap(worst, result);
    worst.residual = std::max(worst.residual, result.residual);
    if (result.iterations > worst.iterations) worst.history = result.history;
    worst.iterations = std::max(worst.iterations, result.iterations);
    worst.history.back() = worst.residual;
  }
  return worst;
}

KrylovResult solve(const CrsMatrix& A, const Operator& preconditioner, const MultiVector& B, MultiVector& X,
                   const KrylovOptions& options) {
  const Residuals residuals(std::make_shared<System>(withRowMap(Teuchos::rcpFromRef(A), A.getRangeMap())));
  return solve(residuals, preconditioner, B, X, options);
}

}  // namespace KForm::Details
