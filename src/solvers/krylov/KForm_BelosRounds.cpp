#include <BelosMinresIter.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_oblackholestream.hpp>

#include "base/KForm_Compatibility.hpp"
#include "solvers/krylov/KForm_Rounds.hpp"

namespace KForm::Details {
namespace {

using LinearProblem = Belos::LinearProblem<Scalar, MultiVector, Operator>;
using BelosIteration = Belos::Iteration<Scalar, MultiVector, Operator>;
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

/// Belos reports a breakdown by an exception. The true residual tells what the round has gained until then.
bool completes(const std::function<void()>& run) {
  try {
    run();
    return true;
  } catch (const Belos::BelosError&) {
    return false;
  }
}

}  // namespace

bool runMinres(RoundMonitor& monitor, const Operator& A, const Operator& preconditioner,
               const MultiVector& residual, MultiVector& step) {
  // MINRES tracks the residual in the preconditioner's norm, so the stopping test forms the residual itself.
  MultiVector rest(residual.getMap(), 1, false);
  const auto stops = [&](const BelosIteration&) {
    copyColumns(residual, rest);
    A.apply(step, rest, Teuchos::NO_TRANS, -1, 1);
    monitor.observe(rest, step);
    return monitor.isOver();
  };
  const auto problem = problemOf(A, preconditioner, false, residual, step);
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
  monitor.restoreBest(step);
  return isComplete;
}

bool runGmres(RoundMonitor& monitor, const Operator& A, const Operator& preconditioner,
              const MultiVector& residual, MultiVector& step) {
  const double initial = safeNorm(residual);
  const int limit =
      static_cast<int>(std::min<long long>(monitor.goal().limit, globalSize(*residual.getMap())));
  const auto settings = Teuchos::parameterList();
  settings->set("Convergence Tolerance", monitor.goal().target / initial).set("Maximum Iterations", limit);
  settings->set("Num Blocks", limit).set("Maximum Restarts", 0);
  settings->set<Teuchos::RCP<std::ostream>>("Output Stream", Teuchos::rcp(new Teuchos::oblackholestream));
  Belos::PseudoBlockGmresSolMgr<Scalar, MultiVector, Operator> manager(
      problemOf(A, preconditioner, true, residual, step), settings);
  monitor.observe(initial);
  manager.setDebugStatusTest(Teuchos::rcp(new StopWhen([&](const BelosIteration& iteration) {
    std::vector<double> norms(1);
    iteration.getNativeResiduals(&norms);
    if (iteration.getNumIters() > monitor.iterations()) monitor.observe(norms.front());
    return false;
  })));
  return completes([&] { manager.solve(); });
}

}  // namespace KForm::Details
