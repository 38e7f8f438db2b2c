#include "KForm_Belos.hpp"

#include <BelosLinearProblem.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosSolverManager.hpp>
#include <BelosTpetraAdapter.hpp>

#include "KForm_Preconditioner.hpp"
#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "solvers/krylov/KForm_Cg.hpp"

namespace KForm {
namespace Details {
namespace {

using BelosProblem = Belos::LinearProblem<Scalar, MultiVector, Operator>;
using BelosManager = Belos::SolverManager<Scalar, MultiVector, Operator>;

std::vector<double> columnNorms(const MultiVector& X) {
  std::vector<double> norms(X.getNumVectors());
  for (std::size_t j = 0; j < norms.size(); ++j) norms[j] = safeNorm(*X.getVector(j));
  return norms;
}

/// Gives CG z = M r and rest = r - A z. The cycle's own residual belongs to the matrix that the cycle was
/// built for, which may not be A: an application may keep the cycle of an earlier time step. So the first
/// call compares that residual with r - A z. If they differ by more than the tolerance, all calls multiply by
/// A.
class ComparedResidual {
 public:
  ComparedResidual(const Operator& A, const Operator& M, CycleWithResidual cycle, double tolerance)
      : A_(A), M_(M), cycle_(std::move(cycle)), tolerance_(tolerance) {}

  /// In the first call each column of R must have the norm 1 or 0, since the tolerance is absolute.
  void operator()(const MultiVector& R, MultiVector& Z, MultiVector& rest) {
    fits_.value_or(true) ? cycle_(R, Z, rest) : M_.apply(R, Z);
    if (fits_ == true) return;
    std::optional<MultiVector> ofCycle;
    if (!fits_) ofCycle.emplace(rest, Teuchos::Copy);
    A_.apply(Z, rest);
    rest.update(1, R, -1);
    if (!ofCycle) return;
    ofCycle->update(-1, rest, 1);
    const auto differences = columnNorms(*ofCycle);
    fits_ = *std::max_element(differences.begin(), differences.end()) <= tolerance_;
  }

 private:
  const Operator& A_;
  const Operator& M_;
  CycleWithResidual cycle_;
  double tolerance_;
  std::optional<bool> fits_;
};

/// The solver "KForm CG". It forms the true residual r = b - A x, runs CG on A d = r, and sets x += d. It
/// repeats that until r meets the tolerance, stops falling, or the iterations are used up.
class CgManager : public BelosManager {
 public:
  CgManager() : parameters_(Teuchos::rcp(new Teuchos::ParameterList(*validParameters()))) {}

  Teuchos::RCP<BelosManager> clone() const override { return Teuchos::rcp(new CgManager); }
  std::string description() const override { return "KForm CG"; }
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override { return validParameters(); }
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override { return parameters_; }
  int getNumIters() const override { return iterations_; }
  double achievedTol() const override { return residual_; }
  bool isLOADetected() const override { return false; }
  void setProblem(const Teuchos::RCP<BelosProblem>& problem) override { problem_ = problem; }

  const BelosProblem& getProblem() const override {
    if (problem_.is_null()) fail({Code::Usage}, "KForm CG has no problem. Call its setProblem first.");
    return *problem_;
  }

  /// Ignores unknown names, so that one list can serve Belos's other solvers too.
  void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& given) override {
    Teuchos::ParameterList own = *parameters_;
    for (const auto& name : namesIn(*parameters_)) {
      if (!given.is_null() && given->isParameter(name)) own.setEntry(name, given->getEntry(name));
    }
    *parameters_ = validated(own, *validParameters(), description());
  }

  void reset(const Belos::ResetType type) override {
    if ((type & Belos::Problem) != 0 && !problem_.is_null()) problem_->setProblem();
  }

  Belos::ReturnType solve() override;

 private:
  static Teuchos::RCP<const Teuchos::ParameterList> validParameters() {
    const auto valid = Teuchos::parameterList();
    declareNumber(*valid, "Convergence Tolerance", 1e-8, 0.0, 1.0,
                  "On the true residual, relative to the initial one.");
    declareNumber(*valid, "Maximum Iterations", 1000, 0, INT_MAX, "For all right sides together.");
    return valid;
  }

  /// Runs CG on A D = R until each residual has fallen by the factor `reduction`, and adds D to X. `norms`
  /// are those of R's columns, which this scales to 1.
  void correct(MultiVector& R, const std::vector<double>& norms, double reduction, MultiVector& X);

  Teuchos::RCP<Teuchos::ParameterList> parameters_;
  Teuchos::RCP<BelosProblem> problem_;
  int iterations_ = 0;
  double residual_ = 0;
};

void CgManager::correct(MultiVector& R, const std::vector<double>& norms, double reduction, MultiVector& X) {
  const Operator& A = *problem_->getOperator();
  const auto given = problem_->isLeftPrec() ? problem_->getLeftPrec() : problem_->getRightPrec();
  const FunctionOperator identity(R.getMap(), copyColumns);
  CgOperators operators{&A, given.is_null() ? &identity : given.get()};
  const auto* own = dynamic_cast<const Preconditioner*>(given.get());
  if (own != nullptr && bareCycleOf(*own) != nullptr && own->getRangeMap()->isSameAs(*R.getMap())) {
    if (const auto cycle = bareCycleOf(*own)->withResidual())
      operators.withResidual = ComparedResidual(A, *own, cycle, reduction);
  }
  for (std::size_t j = 0; j < norms.size(); ++j)
    R.getVectorNonConst(j)->scale(norms[j] > 0 ? 1 / norms[j] : 0);
  MultiVector step(R.getMap(), R.getNumVectors());
  RoundMonitor monitor({reduction, parameters_->get<int>("Maximum Iterations") - iterations_}, nullptr);
  runCg(monitor, operators, R, step);
  iterations_ += monitor.iterations();
  for (std::size_t j = 0; j < norms.size(); ++j)
    X.getVectorNonConst(j)->update(norms[j], *step.getVector(j), 1);
}

Belos::ReturnType CgManager::solve() {
  const BelosProblem& problem = getProblem();
  if (!problem.isProblemSet())
    fail({Code::Usage}, "The linear problem of KForm CG is not set. Call its setProblem first.");
  if (problem.isLeftPrec() && problem.isRightPrec())
    fail({Code::Usage}, "KForm CG has a left and a right preconditioner. Give it only one.");
  const double tolerance = parameters_->get<double>("Convergence Tolerance");
  MultiVector& X = *problem.getLHS();
  MultiVector R(X.getMap(), X.getNumVectors(), false);
  std::vector<double> initial;
  iterations_ = 0;
  for (double before = INFINITY;; before = residual_) {
    problem.getOperator()->apply(X, R);
    R.update(1, *problem.getRHS(), -1);
    const std::vector<double> norms = columnNorms(R);
    if (initial.empty()) initial = norms;
    residual_ = 0;
    for (std::size_t j = 0; j < norms.size(); ++j) {
      if (norms[j] != 0)
        residual_ = std::isfinite(norms[j]) ? std::max(residual_, norms[j] / initial[j]) : INFINITY;
    }
    if (residual_ <= tolerance) return Belos::Converged;
    if (!(residual_ < before) || iterations_ >= parameters_->get<int>("Maximum Iterations"))
      return Belos::Unconverged;
    correct(R, norms, tolerance / residual_, X);
  }
}

}  // namespace
}  // namespace Details

void registerBelosSolvers() {
  Belos::Impl::registerSolverSubclassForTypes<Details::CgManager, Scalar, MultiVector, Operator>("KFORM CG");
}

}  // namespace KForm
