#include "solvers/KForm_Krylov.hpp"

#include <BelosBlockCGSolMgr.hpp>
#include <BelosMinresSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_oblackholestream.hpp>
#include <cfloat>
#include <climits>

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "distributed/KForm_System.hpp"
#include "kernels/KForm_Diagonals.hpp"
#include "solvers/KForm_FixedRows.hpp"

namespace KForm::Details {
namespace {

using LinearProblem = Belos::LinearProblem<Scalar, MultiVector, Operator>;

double normOf(const MultiVector& vector) { return vector.getVector(0)->norm2(); }

/// Thrown through Belos to end a round. It is no std::exception, which Belos would report as an error.
struct EndOfRound {};

/// The preconditioner, as the place from which to watch a round. CG hands it each new residual, so the round
/// can end there, a cycle earlier than Belos would end it. MINRES keeps its iterate up to date, which gives
/// the residual for one more product. Past the rounding floor of a singular system both diverge, so the best
/// iterate is kept.
class Watcher : public Operator {
 public:
  Watcher(const CrsMatrix& A, const FixedRows& fixed, const Operator& preconditioner, const MultiVector& b,
          const MultiVector& x, std::string solver, double target, int limit,
          std::function<void(int, std::optional<double>)> progress)
      : A_(A),
        fixed_(fixed),
        preconditioner_(preconditioner),
        b_(b),
        x_(x),
        solver_(std::move(solver)),
        target_(target),
        limit_(limit),
        progress_(std::move(progress)) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return preconditioner_.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return preconditioner_.getRangeMap(); }

  void apply(const MultiVector& residual, MultiVector& result, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override {
    const auto norm = residualNorm(residual);
    // MINRES preconditions several times before its first step.
    if (solver_ != "minres" || norm != lastNorm_) iterations_ = std::min(iterations_ + 1, limit_);
    lastNorm_ = norm;
    progress_(iterations_, norm);
    if (norm && isOver(*norm)) throw EndOfRound();
    preconditioner_.apply(residual, result, mode, alpha, beta);
  }

  int iterations() const { return std::max(iterations_, 0); }

  /// Null if the last iterate is the best.
  const MultiVector* best() const { return isLastBest_ || best_.getNumVectors() == 0 ? nullptr : &best_; }

 private:
  std::optional<double> residualNorm(const MultiVector& preconditioned) const {
    if (solver_ != "cg" && solver_ != "minres") return std::nullopt;
    if (solver_ == "cg") return normOf(preconditioned);
    reserve(residual_, x_.getMap(), 1);
    Tpetra::deep_copy(residual_, b_);
    A_.apply(x_, residual_, Teuchos::NO_TRANS, -1, 1);
    return normOf(residual_);
  }

  bool isOver(double norm) const {
    isLastBest_ = norm < bestNorm_;
    if (norm <= target_ || iterations_ == limit_ || !std::isfinite(norm)) return true;
    if (isLastBest_) {
      bestNorm_ = norm;
      bestIteration_ = iterations_;
      floor_.reset();
      reserve(best_, x_.getMap(), 1);
      Tpetra::deep_copy(best_, x_);
    }
    if (iterations_ > 2 * bestIteration_ + 200) return true;
    if (norm < 100 * bestNorm_) return false;
    if (!floor_) floor_ = fixed_.roundingFloor(best_);
    return bestNorm_ <= *floor_ || norm > 1e8 * bestNorm_;
  }

  const CrsMatrix& A_;
  const FixedRows& fixed_;
  const Operator& preconditioner_;
  const MultiVector& b_;
  const MultiVector& x_;
  std::string solver_;
  double target_;
  int limit_;
  std::function<void(int, std::optional<double>)> progress_;
  mutable int iterations_ = -1;  // The first residual is the initial one.
  mutable double bestNorm_ = DBL_MAX;
  mutable int bestIteration_ = 0;
  mutable bool isLastBest_ = true;
  mutable std::optional<double> floor_;
  mutable MultiVector best_;
  mutable std::optional<double> lastNorm_;
  mutable MultiVector residual_;
};

Teuchos::RCP<Belos::SolverManager<Scalar, MultiVector, Operator>> managerFor(
    const std::string& solver, const Teuchos::RCP<LinearProblem>& problem, double reduction, int limit) {
  const auto parameters = Teuchos::parameterList();
  parameters->set("Convergence Tolerance", reduction).set("Maximum Iterations", limit);
  parameters->set<Teuchos::RCP<std::ostream>>("Output Stream", Teuchos::rcp(new Teuchos::oblackholestream));
  if (solver == "minres") {
    // Its own test is in the preconditioner's norm, and must not come before the watcher's.
    parameters->set("Convergence Tolerance", reduction / 1000);
    return Teuchos::rcp(new Belos::MinresSolMgr<Scalar, MultiVector, Operator>(problem, parameters));
  }
  if (solver == "gmres") {
    parameters->set("Num Blocks", limit).set("Maximum Restarts", 0);
    return Teuchos::rcp(
        new Belos::PseudoBlockGmresSolMgr<Scalar, MultiVector, Operator>(problem, parameters));
  }
  if (solver == "joint cg")
    return Teuchos::rcp(new Belos::PseudoBlockCGSolMgr<Scalar, MultiVector, Operator>(problem, parameters));
  return Teuchos::rcp(new Belos::BlockCGSolMgr<Scalar, MultiVector, Operator>(problem, parameters));
}

/// Solves A step = residual from zero, as far as the watcher allows. Returns the number of iterations.
int iterate(const CrsMatrix& A, const Watcher& watcher, const std::string& solver,
            const MultiVector& residual, MultiVector& step, double reduction, int limit) {
  step.putScalar(0);
  const auto problem = Teuchos::rcp(
      new LinearProblem(Teuchos::rcpFromRef(A), Teuchos::rcpFromRef(step), Teuchos::rcpFromRef(residual)));
  if (solver == "gmres") {
    problem->setRightPrec(Teuchos::rcpFromRef(watcher));
  } else {
    problem->setLeftPrec(Teuchos::rcpFromRef(watcher));
  }
  try {
    // Belos would multiply the zero guess by A, and precondition the residual once more than it needs.
    problem->setInitResVec(Teuchos::rcpFromRef(residual));
    if (solver == "cg" || solver == "joint cg") problem->setInitPrecResVec(Teuchos::rcpFromRef(residual));
    problem->setProblem();
    const auto manager = managerFor(solver, problem, reduction, limit);
    manager->solve();
    return std::max(manager->getNumIters(), 1);
  } catch (const EndOfRound&) {
  } catch (const Belos::BelosError&) {
    // A breakdown, as rounding causes in a singular system. The true residual tells what the round gained.
  }
  if (watcher.best() != nullptr) Tpetra::deep_copy(step, *watcher.best());
  return std::max(watcher.iterations(), 1);
}

/// A round of GMRES is one restart cycle.
int roundLength(const std::string& solver, bool isAtFloor) {
  if (isAtFloor) return 20;
  return solver == "gmres" ? 60 : INT_MAX;
}

/// Each round solves for a correction to the true residual of one right side.
class Refinement {
 public:
  Refinement(const CrsMatrix& A, const Operator& preconditioner, const KrylovOptions& options)
      : A_(A),
        fixed_(A),
        preconditioner_(preconditioner),
        options_(options),
        residual_(A.getRangeMap(), 1, false),
        step_(A.getDomainMap(), 1, false) {}

  /// A first round for all columns at once, which share the passes over the matrices. It is short, because
  /// nothing watches the columns one by one. `run` takes a column's correction if it gains.
  void startTogether(const MultiVector& B, const MultiVector& X) {
    MultiVector residuals(B.getMap(), B.getNumVectors(), false);
    for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
      Tpetra::deep_copy(step_, *X.getVector(j));
      const double norm = fixed_.residual(*B.getVector(j), step_, *residuals.getVectorNonConst(j), 0).free;
      if (!std::isnormal(norm)) return;
    }
    const int limit = std::min(options_.maxIterations, 100);
    starts_ = MultiVector(X.getMap(), X.getNumVectors(), false);
    const Watcher watcher(A_, fixed_, preconditioner_, residuals, starts_, "joint cg", 0, limit,
                          [&](int iteration, std::optional<double> norm) {
                            if (options_.progress) options_.progress(iteration, norm);
                          });
    startIterations_ =
        iterate(A_, watcher, "joint cg", residuals, starts_, std::max(options_.tolerance, 1e-10), limit);
  }

  /// The tolerance must hold for the whole residual, and for that of the free rows once the fixed ones are
  /// solved.
  Outcome run(const MultiVector& b, MultiVector& x, std::size_t column) {
    auto norms = fixed_.residual(b, x, residual_, 0);
    const double initial = norms.before;
    if (!std::isfinite(initial))
      fail(
          "The initial residual holds a NaN, or overflows. Check the right side and the guess, or scale the "
          "system down.");
    if (initial == 0) return {};
    Outcome outcome;
    // Where the fixed rows have solved everything, what is left is rounding.
    const bool isSolved = norms.free <= options_.tolerance * initial && norms.free <= fixed_.roundingFloor(x);
    if (!isSolved) outcome = refine(b, x, column, std::min(initial, norms.free), norms);
    const double whole = norms.whole / initial;
    if (outcome.converged() || outcome.ending == Ending::Rounding)
      outcome.ending = whole <= options_.tolerance ? Ending::Converged : Ending::Rounding;
    if (outcome.converged() || whole > options_.tolerance) outcome.residual = whole;
    return outcome;
  }

 private:
  /// Iterates on the free rows, whose residual counts relative to `initial`. Keeps `norms` those of x.
  Outcome refine(const MultiVector& b, MultiVector& x, std::size_t column, double initial,
                 FixedRows::Norms& norms) {
    Outcome outcome{Ending::Converged, 0, norms.free / initial};
    if (startIterations_ > 0) {
      Tpetra::deep_copy(step_, *starts_.getVector(column));
      if (takeStep(b, x, initial, norms) < 1) {
        outcome = {Ending::Converged, startIterations_, norms.free / initial};
      } else {
        fixed_.residual(b, x, residual_, INFINITY);
      }
    }
    for (bool isGaining = true; outcome.residual > options_.tolerance;) {
      if (outcome.iterations >= options_.maxIterations)
        return {Ending::IterationLimit, outcome.iterations, outcome.residual};
      // A solution that is huge because the system has none would put the floor anywhere.
      const double floor =
          outcome.iterations > 0 ? std::clamp(fixed_.roundingFloor(x) / initial, 100 * DBL_EPSILON, 1e-4) : 0;
      const bool isAtFloor = outcome.residual <= floor;
      if (!isGaining)
        return {isAtFloor ? Ending::Rounding : Ending::Stagnation, outcome.iterations, outcome.residual};
      outcome.iterations += round(outcome, initial, floor);
      isGaining = takeStep(b, x, initial, norms) < (isAtFloor ? 0.5 : 0.95);
      outcome.residual = norms.free / initial;
    }
    return outcome;
  }

  /// Adds step_ to x if that lowers the residual, and returns by what factor it would.
  double takeStep(const MultiVector& b, MultiVector& x, double initial, FixedRows::Norms& norms) {
    step_.update(1, x, 1);
    const auto reached = fixed_.residual(b, step_, residual_, 1e-4 * options_.tolerance * initial);
    const double factor = reached.free / norms.free;
    if (factor < 1) {
      norms = reached;
      Tpetra::deep_copy(x, step_);
    }
    return factor;
  }

  /// Leaves the correction in step_, and returns the number of iterations.
  int round(const Outcome& before, double initial, double floor) {
    // No round aims so low that it would run far into the floor.
    const bool isAtFloor = before.residual <= floor;
    const double aim = std::max(options_.tolerance, isAtFloor ? before.residual / 10 : floor);
    const double reduction = std::clamp(aim / before.residual, 1e-12, before.iterations > 0 ? 0.25 : 1.0);
    const int limit =
        std::min(options_.maxIterations - before.iterations, roundLength(options_.solver, isAtFloor));
    const auto progress = [&](int iteration, std::optional<double> norm) {
      if (options_.progress)
        options_.progress(before.iterations + iteration, norm ? std::optional(*norm / initial) : norm);
    };
    const Watcher watcher(A_, fixed_, preconditioner_, residual_, step_, options_.solver,
                          reduction * before.residual * initial, limit, progress);
    return iterate(A_, watcher, options_.solver, residual_, step_, reduction, limit);
  }

  const CrsMatrix& A_;
  FixedRows fixed_;
  const Operator& preconditioner_;
  const KrylovOptions& options_;
  MultiVector residual_;
  MultiVector step_;
  MultiVector starts_;
  int startIterations_ = 0;
};

}  // namespace

double Outcome::convergenceFactor() const {
  return iterations > 0 ? std::pow(residual, 1.0 / iterations) : residual;
}

std::optional<double> Outcome::workPerDigit(double operatorComplexity) const {
  if (convergenceFactor() >= 1) return std::nullopt;
  return 4 * operatorComplexity / -std::log10(convergenceFactor());
}

const std::vector<std::string>& solverNames() {
  static const std::vector<std::string> names = {"cg", "minres", "gmres"};
  return names;
}

Outcome solve(const CrsMatrix& A, const Operator& preconditioner, const MultiVector& B, MultiVector& X,
              const KrylovOptions& options) {
  const Timer timer("Krylov solve");
  Refinement refinement(A, preconditioner, options);
  if (B.getNumVectors() > 1 && options.solver == "cg" && options.maxIterations > 0)
    refinement.startTogether(B, X);
  Outcome worst;
  for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
    const Outcome outcome = refinement.run(*B.getVector(j), *X.getVectorNonConst(j), j);
    worst = {std::max(worst.ending, outcome.ending), std::max(worst.iterations, outcome.iterations),
             std::max(worst.residual, outcome.residual)};
  }
  return worst;
}

}  // namespace KForm::Details
