#include "solvers/KForm_SystemSolver.hpp"

#include <Teuchos_RCPStdSharedPtrConversions.hpp>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Timer.hpp"
#include "linalg/KForm_VectorCheck.hpp"
#include "precision/KForm_Rounding.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "preconditioners/KForm_WaveCycle.hpp"
#include "solvers/KForm_ComplexLinear.hpp"
#include "solvers/stop/KForm_HiddenErrors.hpp"

namespace KForm::Details {
namespace {

/// The checked settings. Choosing GMRES lets an unsymmetric matrix pass the checks.
Teuchos::ParameterList settingsOfSolver(const Teuchos::ParameterList& parameters, const Comm& comm) {
  auto settings = checkedSettings(parameters, comm);
  if (settings.isParameter("solver: type") && settings.get<std::string>("solver: type") == "gmres")
    settings.set("problem: symmetric", false);
  return settings;
}

/// `form` is the RealForm of A, if A is complex.
SolvedMatrix solvedMatrix(const SystemPtr& A, const std::optional<RealForm>& form) {
  if (form) return {A, form->matrix, form->matrix};
  return {A, nullptr, Teuchos::get_shared_ptr(Teuchos::RCP<const Operator>(A->assembled()))};
}

/// `isWave` is for a cycle that is not symmetric, or not definite beside a real matrix.
std::string krylovMethodFor(const std::string& type, const BuiltCycle& built, bool isWave,
                            bool hasScaledRows) {
  const auto refuse = [&](const Message& cause) {
    fail({Code::Parameter, "solver: type"}, cause, ", so ", type, " cannot solve it. Leave ",
         quotedTerm("solver: type"), " out, or give gmres.");
  };
  if (hasScaledRows && type != "auto" && type != "gmres")
    refuse(worded(term("A"), " is not symmetric until its rows are scaled"));
  const bool needsGmres = isWave || hasScaledRows || !built.input.isSymmetric;
  if (!built.input.realForm) {
    if (type == "auto") return needsGmres ? "gmres" : "cg";
    return type == "cocg" ? "cg" : type;
  }
  const bool isHermitian = built.symmetry == ComplexSymmetry::Hermitian;
  if (type == "auto" && !needsGmres && built.symmetry != ComplexSymmetry::None)
    return isHermitian ? "cg" : "cocg";
  if (type == "auto" || type == "gmres") return "complex gmres";
  if (type == "cocg" && built.symmetry != ComplexSymmetry::Symmetric)
    refuse("The complex matrix is not symmetric");
  if (type != "cocg" && !isHermitian) refuse("The matrix is complex, and its real form is not symmetric");
  return type;
}

/// `all` holds the settings, and the defaults of the others.
KrylovOptions krylovOptionsFor(const Teuchos::ParameterList& all, const BuiltCycle& built,
                               std::string method) {
  const Input& input = built.input;
  KrylovOptions options{std::move(method), all.get<double>("solver: tolerance"),
                        all.get<int>("solver: max iterations"), all.get<int>("solver: restart"),
                        all.get<std::string>("solver: relative to") == "right side"};
  options.fieldRounding =
      maxOverRanks(input.system->matrix().comm(), built.multigrid->findings().roundingShare) / roundingMargin;
  const auto& stop = all.get<std::string>("solver: stop on");
  const bool followsLai = methodNameIn(all) != "auto" && input.highOrder && input.highOrder->order > 0;
  options.settlesField = stop == "auto" ? !followsLai : stop == "field";
  return options;
}

/// Whether a failed solve justifies a search for null vectors. A solve that a low iteration limit has cut
/// short does not.
bool suggestsNullSpace(const KrylovResult& result) {
  return result.ending == Ending::Stagnation ||
         (result.ending == Ending::IterationLimit && result.iterations >= longSolve);
}

}  // namespace

SystemSolver::SystemSolver(const CrsMatrixPtr& A, const CrsMatrixPtr& P,
                           const Teuchos::ParameterList& parameters, const SystemSolver* before)
    : settings_(settingsOfSolver(parameters, *A->getComm())), needsP_(!P.is_null()) {
  const Timer timer(contextIn(settings_), "set-up");
  built_ = buildCycle(A, P, settings_, before == nullptr ? nullptr : &before->multigrid());
  // The form holds copies of A, so the solver keeps only what it needs of it.
  const NormalForm form = std::exchange(built_.form, {});
  Input& input = built_.input;
  if (input.realForm) input.realForm->matrix = nullptr;
  factors_ = form.factors;
  const bool hasP = built_.hasPreconditionerMatrix;
  const bool hasScaledRows = factors_ && !factors_->keepsNorms();

  const auto all = validated(settings_, validSettings(), "KForm");
  const bool hasWaves = (hasP || isWave(built_, settings_)) && !multigrid().complexCycle();
  options_ = krylovOptionsFor(
      all, built_, krylovMethodFor(all.get<std::string>("solver: type"), built_, hasWaves, hasScaledRows));
  // The stand-in of a Hermitian matrix can be definite although the matrix is not.
  options_.turnsToGmres = options_.solver == "cocg" || (form.realForm && options_.solver == "cg");
  if (options_.settlesField) options_.conditioning = conditioning();
  projects_ = all.get<bool>("solver: project right side");
  if (options_.solver == "cg" && hasP) checkedMatrix(form.real, true);
  if (!hasP && input.isAsGiven && !hasScaledRows)
    options_.cycleWithResidual =
        form.realForm ? multigrid().complexWithResidual() : multigrid().withResidual();
  // Where the cycle's residual takes the place of a product, the few others can use the real form.
  const bool isPaired = form.realForm && (!options_.cycleWithResidual || options_.solver != "cocg");
  const SolvedMatrix solved = solvedMatrix(form.matrix, isPaired ? form.realForm : std::nullopt);
  residuals_ = hasScaledRows ? Residuals(input.original) : Residuals(solved.system, solved.product);
  const OperatorPtr cycle = forSolver(built_, solved, hasWaves && isGmres(options_.solver));
  forUsersMatrix_ = factors_ ? factors_->before(cycle) : cycle;
  transposed_ = cycle == built_.cycle ? transposedCycle(built_, factors_) : forUsersMatrix_;
  preconditioner_ = hasScaledRows ? forUsersMatrix_ : cycle;
  if (input.hasBlochPhases) {
    forUsersMatrix_ = complexLinearPart(forUsersMatrix_);
    transposed_ = conjugated(complexLinearPart(transposed_));
  }
  summary_ = multigrid().summary();
  setUpRecycling(all.get<int>("solver: recycle"), before);
}

Conditioning SystemSolver::conditioning() const {
  const Input& input = built_.input;
  if (!hasPreconditionerMatrix()) return conditioningOf(input, multigrid());
  // The mass of a preconditioner's matrix says nothing of A's. Beside a complex one, A is a wave.
  if (!input.realForm && input.cochains->degree > 0) return conditioningWithoutCycle(inputOfA());
  if (!needsP_) return conditioningOfWave(multigrid(), input.system->matrix().comm());
  Conditioning unknown;
  unknown.isKnown = false;
  return unknown;
}

void SystemSolver::setUpRecycling(int most, const SystemSolver* before) {
  if (most == 0) return;
  options_.recycler = before != nullptr
                          ? before->options_.recycler
                          : std::make_shared<Recycler>(*residuals_->system(),
                                                       built_.input.realForm.has_value(), most, sideBySide);
  options_.recycler->takeMatrix(*residuals_, options_.solver == "cg" || options_.solver == "minres");
  summary_.recycledVectors = options_.recycler->size();
  summary_.maxRecycledVectors = most + sideBySide;
  summary_.maxRecycledBytes =
      globalSize(*unknowns()) * summary_.maxRecycledVectors * static_cast<long long>(sizeof(double));
}

Input SystemSolver::inputOfA() const {
  return hasPreconditionerMatrix() ? withMatrix(built_.input, built_.input.original, factors_) : built_.input;
}

NullSpace& SystemSolver::nullSpace() {
  // Beside a complex cycle, the real one lacks the harmonic fields.
  const bool sharesCycle = hasPreconditionerMatrix() || !multigrid().complexCycle();
  if (!nullSpace_) nullSpace_.emplace(inputOfA(), settings_, sharesCycle ? &multigrid() : nullptr);
  return *nullSpace_;
}

SystemSolver::Result SystemSolver::solve(const MultiVector& B, MultiVector& X,
                                         const std::function<void(int, double)>& progress) {
  checkVectors(*unknowns(), B, X, "The right side and the guess do not fit A", "right side", "guess");
  KrylovOptions options = options_;
  options.progress = progress;
  MultiVector solution;
  const auto run = [&](const MultiVector& rightSide) {
    solution = MultiVector(X, Teuchos::Copy);
    return Details::solve(*residuals_, *preconditioner_,
                          factors_ && factors_->keepsNorms() ? factors_->times(rightSide) : rightSide,
                          solution, options);
  };
  Result result;
  if (projects_) {
    MultiVector projected(B, Teuchos::Copy);
    result.projectedShare = nullSpace().removeEvident(projected);
    result.krylov = run(projected);
    if (suggestsNullSpace(result.krylov)) {
      Tpetra::deep_copy(projected, B);
      result.projectedShare = nullSpace().removeSearched(projected, options.tolerance);
      result.krylov = run(projected);
    }
  } else {
    result.krylov = run(B);
    if (!result.krylov.converged()) {
      NullSpace& space = nullSpace();
      const double share =
          suggestsNullSpace(result.krylov) ? space.searchedShare(B, options.tolerance) : space.provenShare(B);
      if (!space.disproves(B, solution, share)) space.checkShare(share, options.tolerance);
    }
  }
  Tpetra::deep_copy(X, solution);
  multigrid().account().addDigits(result.krylov.digits);
  if (options_.recycler) summary_.recycledVectors = options_.recycler->size();
  return result;
}

}  // namespace KForm::Details
