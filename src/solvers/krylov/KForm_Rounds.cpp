#include "solvers/krylov/KForm_Rounds.hpp"

#include <BelosCGIter.hpp>
#include <BelosMinresIter.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_oblackholestream.hpp>

#include "base/KForm_Compatibility.hpp"
#include "linalg/KForm_Application.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

using LinearProblem = Belos::LinearProblem<Scalar, MultiVector, Operator>;
using BelosIteration = Belos::Iteration<Scalar, MultiVector, Operator>;
using CgIteration = BelosClasses<BelosIteration>::Method<Belos::CGIter>;
using CgState = BelosClasses<BelosIteration>::State<Belos::CGIterationState>;
using MinresIteration = BelosClasses<BelosIteration>::Method<Belos::MinresIter>;

/// A status test that passes when the function says so.
class StopWhen : public Belos::StatusTest<Scalar, MultiVector, Operator> {
 public:
  explicit StopWhen(std::function<bool(const BelosIteration&)> stops) : stops_(std::move(stops)) {}

  Belos::StatusType checkStatus(BelosIteration* iteration) override {
    return status_ = stops_(*iteration) ? Belos::Passed : Belos::Failed;
  }
  Belos::StatusType getStatus() const override { return status_; }
  void reset() override { status_ = Belos::Undefined; }
  void print(std::ostream& /*stream*/, int /*indent*/) const override {}

 private:
  std::function<bool(const BelosIteration&)> stops_;
  Belos::StatusType status_ = Belos::Undefined;
};

Teuchos::RCP<LinearProblem> problemOf(const Operator& A, const Operator& preconditioner, bool isRight,
                                      const MultiVector& residual, MultiVector& step) {
  auto problem = Teuchos::rcp(
      new LinearProblem(Teuchos::rcpFromRef(A), Teuchos::rcpFromRef(step), Teuchos::rcpFromRef(residual)));
  isRight ? problem->setRightPrec(Teuchos::rcpFromRef(preconditioner))
          : problem->setLeftPrec(Teuchos::rcpFromRef(preconditioner));
  // Belos would multiply the zero guess by A, and precondition the residual once more than it needs.
  problem->setInitResVec(Teuchos::rcpFromRef(residual));
  if (!isRight) problem->setInitPrecResVec(Teuchos::rcpFromRef(residual));
  problem->setProblem();
  return problem;
}

Teuchos::RCP<Teuchos::ParameterList> managerSettings(double reduction, int limit) {
  auto parameters = Teuchos::parameterList();
  parameters->set("Convergence Tolerance", reduction).set("Maximum Iterations", limit);
  parameters->set<Teuchos::RCP<std::ostream>>("Output Stream", Teuchos::rcp(new Teuchos::oblackholestream));
  return parameters;
}

/// Belos reports a breakdown by an exception. The true residual tells what the round has gained until then.
bool completes(const std::function<void()>& run) {
  try {
    run();
    return true;
  } catch (const Belos::BelosError&) {
    return false;
  }
}

/// A times CG's direction. That is p = z + beta p, with z the preconditioned residual r and beta the growth
/// of r . z. So its product follows from A z, which is r less the cycle's own residual.
class DirectionProduct {
 public:
  explicit DirectionProduct(const Operator& A) : A_(A) {}

  /// r and the cycle's residual, which may be null, must last until the next product.
  void advance(const MultiVector& r, const MultiVector& z, const MultiVector* cycleResidual) {
    cycleResidual_ = cycleResidual;
    if (cycleResidual == nullptr) return;
    const double energy =
        totalOverRanks(*r.getMap()->getComm(), Vectors::dot(readColumn(r, 0), readColumn(z, 0)));
    beta_ = energy_ == 0 ? 0 : energy / energy_;
    energy_ = energy;
    r_ = r;
  }

  /// Belos gives the same vector for each result, so that holds the last product.
  void apply(const MultiVector& direction, MultiVector& result) {
    const double* const before = std::exchange(lastResult_, readColumn(result, 0).data());
    if (cycleResidual_ == nullptr || (beta_ != 0 && before != lastResult_))
      return A_.apply(direction, result);
    result.update(1, r_, -1, *cycleResidual_, beta_);
  }

 private:
  const Operator& A_;
  MultiVector r_;  // A view.
  const MultiVector* cycleResidual_ = nullptr;
  const double* lastResult_ = nullptr;
  double energy_ = 0;
  double beta_ = 0;
};

}  // namespace

bool runCg(Watch& watch, const CycleWithResidual& preconditioner, const MultiVector& residual,
           MultiVector& step) {
  DirectionProduct product(watch.matrix());
  const FunctionOperator matrix(residual.getMap(),
                                [&](const MultiVector& p, MultiVector& result) { product.apply(p, result); });
  // Belos preconditions each residual before it asks its status test. Watching here saves the last cycle.
  const FunctionOperator watched(residual.getMap(), [&](const MultiVector& r, MultiVector& z) {
    watch.observe(r, step);

    watch.isOver() ? z.putScalar(0) : product.advance(r, z, preconditioner(r, z));
  });
  const auto problem = problemOf(matrix, watched, false, residual, step);
  problem->setLSIndex({0});
  Teuchos::ParameterList defaults;
  CgIteration iteration(problem, Teuchos::rcp(new Belos::OutputManager<Scalar>),
                        Teuchos::rcp(new StopWhen([&](const BelosIteration&) { return watch.isOver(); })),
                        Teuchos::null, defaults);
  startCg<CgState>(iteration, residual);
  const bool isComplete = completes([&] { iteration.iterate(); });
  watch.restoreBest(step);
  return isComplete;
}

bool runMinres(Watch& watch, const Operator& preconditioner, const MultiVector& residual, MultiVector& step) {
  // Its own residual is in the preconditioner's norm.
  MultiVector rest(residual.getMap(), 1, false);
  const auto stops = [&](const BelosIteration&) {
    copyColumns(residual, rest);
    watch.matrix().apply(step, rest, Teuchos::NO_TRANS, -1, 1);
    watch.observe(rest, step);
    return watch.isOver();
  };
  const auto problem = problemOf(watch.matrix(), preconditioner, false, residual, step);
  problem->setLSIndex({0});
  MinresIteration iteration(problem, Teuchos::rcp(new Belos::OutputManager<Scalar>),
                            Teuchos::rcp(new StopWhen(stops)), Teuchos::ParameterList());
  Belos::MinresIterationState<Scalar, MultiVector> start;
  start.Y = Teuchos::rcpFromRef(residual);
  try {
    iteration.initializeMinres(start);
  } catch (const std::invalid_argument&) {
    return false;  // The preconditioner is not definite.
  }
  const bool isComplete = completes([&] { iteration.iterate(); });
  watch.restoreBest(step);
  return isComplete;
}

bool runGmres(Watch& watch, const Operator& A, const Operator& preconditioner, const MultiVector& residual,
              MultiVector& step) {
  const double initial = safeNorm(residual);
  const int limit = static_cast<int>(std::min<long long>(watch.goal().limit, globalSize(*residual.getMap())));
  const auto settings = managerSettings(watch.goal().target / initial, limit);
  settings->set("Num Blocks", limit).set("Maximum Restarts", 0);
  Belos::PseudoBlockGmresSolMgr<Scalar, MultiVector, Operator> manager(
      problemOf(A, preconditioner, true, residual, step), settings);
  watch.observe(initial);
  manager.setDebugStatusTest(Teuchos::rcp(new StopWhen([&](const BelosIteration& iteration) {
    std::vector<double> norms(1);
    iteration.getNativeResiduals(&norms);
    if (iteration.getNumIters() > watch.iterations()) watch.observe(norms.front());
    return false;
  })));
  return completes([&] { manager.solve(); });
}

void runJointCg(Watch& watch, const Operator& preconditioner, const MultiVector& residuals,
                MultiVector& steps) {
  std::size_t columns = residuals.getNumVectors();
  const FunctionOperator watched(residuals.getMap(), [&](const MultiVector& R, MultiVector& Z) {
    Teuchos::Array<double> norms(static_cast<Teuchos::Ordinal>(R.getNumVectors()));
    R.norm2(norms());
    // Belos starts afresh whenever a column is done, and preconditions the same residuals again.
    if (R.getNumVectors() == std::exchange(columns, R.getNumVectors()))
      watch.observe(*std::max_element(norms.begin(), norms.end()));
    preconditioner.apply(R, Z);
  });
  Belos::PseudoBlockCGSolMgr<Scalar, MultiVector, Operator> manager(
      problemOf(watch.matrix(), watched, false, residuals, steps),
      managerSettings(watch.goal().target, watch.goal().limit));
  completes([&] { manager.solve(); });
}

}  // namespace KForm::Details
