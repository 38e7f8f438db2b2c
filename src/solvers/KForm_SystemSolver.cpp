#include "solvers/KForm_SystemSolver.hpp"

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Timer.hpp"
#include "input/KForm_Checks.hpp"
#include "linalg/KForm_VectorCheck.hpp"
#include "muelu/KForm_Settings.hpp"
#include "precision/KForm_Rounding.hpp"
#include "solvers/KForm_WaveCycle.hpp"

namespace KForm::Details {
namespace {

/// GMRES takes a matrix that is not symmetric.
Teuchos::ParameterList settingsOfSolver(const Teuchos::ParameterList& parameters, const Comm& comm) {
  auto settings = checkedSettings(parameters, comm);
  if (settings.isParameter("solver: type") && settings.get<std::string>("solver: type") == "gmres")
    settings.set("problem: symmetric", false);
  return settings;
}

/// The matrix that is solved, where another stands for it in the preconditioner.
SystemPtr systemBeside(const CrsMatrixPtr& A, const System& P) {
  SystemPtr system = squareSystem(P.context(), A);
  if (!system->unknowns()->isSameAs(*P.unknowns()))
    fail(
        "The preconditioner's matrix has other rows than A, or distributes them otherwise. Build both on the "
        "same map.");
  checkFinite(system->matrix(), *system->unknowns(), "A");
  return system;
}

/// Whether the kernel may be the cause. A solve that was merely cut short gives no reason for a search.
bool callsForSearch(const KrylovResult& result) {
  constexpr int longSolve = 200;
  return result.ending == Ending::Stagnation ||
         (result.ending == Ending::IterationLimit && result.iterations >= longSolve);
}

}  // namespace

SystemSolver::SystemSolver(const CrsMatrixPtr& A, const CrsMatrixPtr& P,
                           const Teuchos::ParameterList& parameters, const SystemSolver* before)
    : settings_(settingsOfSolver(parameters, *A->getComm())), hasPreconditionerMatrix_(!P.is_null()) {
  const Timer timer(contextIn(settings_), "set-up");
  input_ = inputOfHierarchy(P.is_null() ? A : P, settings_, before != nullptr);
  const SystemPtr system = P.is_null() ? input_.given : systemBeside(A, *input_.given);
  std::shared_ptr<const PairedMatrix> paired;
  if (input_.realForm) {
    paired = std::exchange(input_.realForm->matrix, nullptr);
    if (!P.is_null()) paired = std::make_shared<PairedMatrix>(*system);
  }
  multigrid_.emplace(realSystemOf(input_), settings_, before == nullptr ? nullptr : &before->multigrid());
  residuals_.emplace(system, paired);

  const auto all = validated(settings_, validSettings(), "KForm");
  const bool isWave =
      !P.is_null() || multigrid_->summary().isIndefinite || all.get<bool>("problem: indefinite");
  options_ = {"", all.get<double>("solver: tolerance"), all.get<int>("solver: max iterations"),
              all.get<int>("solver: restart"), all.get<std::string>("solver: relative to") == "right side"};
  // The bound on the rounding is some ten times what it usually is.
  options_.fieldRounding =
      maxOverRanks(*unknowns()->getComm(), input_.system->kernelRecord().roundingShare) / roundingMargin;
  const auto& stop = all.get<std::string>("solver: stop on");
  const bool isLais = methodNameIn(settings_) != "auto" && input_.highOrder && input_.highOrder->order > 0;
  options_.settlesField = stop == "auto" ? !isLais : stop == "field";
  projects_ = all.get<bool>("solver: project right side");
  chooseMethod(all.get<std::string>("solver: type"), isWave);
  if (options_.solver == "cg" && !P.is_null()) checkedMatrix(system, true);

  preconditioner_ = &*multigrid_;
  if (P.is_null() && input_.isAsGiven) {
    options_.cycleWithResidual = [this](const MultiVector& r, MultiVector& z) {
      return multigrid_->applyWithResidual(r, z);
    };
  }
  if (paired) preconditioner_ = (pairedCycle_ = pairedCycle(*multigrid_, unknowns())).get();
  if (isWave && options_.solver != "cg" && options_.solver != "minres") {
    waveCycle_ = waveCycle(residuals_->matrix(), paired ? paired->real() : system->matrix(),
                           paired ? &paired->imaginary() : nullptr, input_, *preconditioner_);
    if (waveCycle_) preconditioner_ = waveCycle_.get();
  }
}

void SystemSolver::chooseMethod(const std::string& type, bool isWave) {
  options_.solver = type != "auto" ? type : (isWave || !input_.isSymmetric ? "gmres" : "cg");
  if (!input_.realForm) return;
  if (type == "cg" || type == "minres")
    fail("The matrix is complex, and its real form is not symmetric, so ", type,
         " cannot solve it. Leave \"solver: type\" out, or give gmres.");
  options_.solver = "complex gmres";
}

Kernel& SystemSolver::kernel() const {
  if (!kernel_)
    kernel_.emplace(hasPreconditionerMatrix_ ? withMatrix(input_, residuals_->system()) : input_, settings_,
                    &*multigrid_);
  return *kernel_;
}

void SystemSolver::precondition(const MultiVector& B, MultiVector& X) const {
  if (preconditioner_ == &*multigrid_) return preconditioner_->apply(B, X);
  for (std::size_t j = 0; j < B.getNumVectors(); ++j)
    preconditioner_->apply(*B.getVector(j), *X.getVectorNonConst(j));
}

SystemSolver::Result SystemSolver::solve(const MultiVector& B, MultiVector& X,
                                         const std::function<void(int, double)>& progress) const {
  checkVectors(*unknowns(), B, X, "The right side and the guess do not fit A");
  KrylovOptions options = options_;
  options.progress = progress;
  MultiVector solution;
  const auto run = [&](const MultiVector& rightSide) {
    solution = MultiVector(X, Teuchos::Copy);
    return Details::solve(*residuals_, *preconditioner_, rightSide, solution, options);
  };
  Result result;
  if (projects_) {
    MultiVector projected(B, Teuchos::Copy);
    result.projectedShare = kernel().removeEvident(projected);
    result.krylov = run(projected);
    if (callsForSearch(result.krylov)) {
      Tpetra::deep_copy(projected, B);
      result.projectedShare = kernel().removeSearched(projected, options.tolerance);
      result.krylov = run(projected);
    }
  } else {
    result.krylov = run(B);
    if (!result.krylov.converged())
      checkShare(callsForSearch(result.krylov) ? kernel().searchedShare(B, options.tolerance)
                                               : kernel().provenShare(B),
                 options.tolerance);
  }
  Tpetra::deep_copy(X, solution);
  return result;
}

}  // namespace KForm::Details
