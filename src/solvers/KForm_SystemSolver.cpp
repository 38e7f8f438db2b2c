#include "solvers/KForm_SystemSolver.hpp"

#include <Teuchos_RCPStdSharedPtrConversions.hpp>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Timer.hpp"
#include "input/KForm_Checks.hpp"
#include "linalg/KForm_VectorCheck.hpp"
#include "precision/KForm_Rounding.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "preconditioners/KForm_WaveCycle.hpp"

namespace KForm::Details {
namespace {

/// The checked settings. Choosing GMRES lets an unsymmetric matrix pass the checks.
Teuchos::ParameterList settingsOfSolver(const Teuchos::ParameterList& parameters, const Comm& comm) {
  auto settings = checkedSettings(parameters, comm);
  if (settings.isParameter("solver: type") && settings.get<std::string>("solver: type") == "gmres")
    settings.set("problem: symmetric", false);
  return settings;
}

/// A as a System, where the preconditioner is built from another matrix P. Throws unless A is finite and on
/// P's map.
SystemPtr checkedSolvedSystem(const CrsMatrixPtr& A, const System& P) {
  SystemPtr system = squareSystem(P.context(), A);
  if (!system->unknowns()->isSameAs(*P.unknowns()))
    fail({Code::Size, "P"}, "The preconditioner's matrix has other rows than ", term("A"),
         ", or distributes them otherwise. Build both on the same map.");
  checkFinite(system->matrix(), *system->unknowns(), "A");
  return system;
}

SolvedMatrix solvedMatrix(const SystemPtr& A, const Input& input) {
  if (!input.realForm)
    return {A, nullptr, Teuchos::get_shared_ptr(Teuchos::RCP<const Operator>(A->assembled()))};
  const auto paired = A == input.given ? input.realForm->matrix : std::make_shared<PairedMatrix>(*A);
  return {A, paired, paired};
}

std::string krylovMethodFor(const std::string& type, const Input& input, bool isWave) {
  if (!input.realForm) return type != "auto" ? type : (isWave || !input.isSymmetric ? "gmres" : "cg");
  if (type == "cg" || type == "minres")
    fail({Code::Parameter, "solver: type"}, "The matrix is complex, and its real form is not symmetric, so ",
         type, " cannot solve it. Leave ", quotedTerm("solver: type"), " out, or give gmres.");
  return "complex gmres";
}

/// `all` holds the settings, and the defaults of the others.
KrylovOptions krylovOptionsFor(const Teuchos::ParameterList& all, const BuiltCycle& built, bool isWave) {
  const Input& input = built.input;
  KrylovOptions options{krylovMethodFor(all.get<std::string>("solver: type"), input, isWave),
                        all.get<double>("solver: tolerance"), all.get<int>("solver: max iterations"),
                        all.get<int>("solver: restart"),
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
  constexpr int longSolve = 200;
  return result.ending == Ending::Stagnation ||
         (result.ending == Ending::IterationLimit && result.iterations >= longSolve);
}

}  // namespace

SystemSolver::SystemSolver(const CrsMatrixPtr& A, const CrsMatrixPtr& P,
                           const Teuchos::ParameterList& parameters, const SystemSolver* before)
    : settings_(settingsOfSolver(parameters, *A->getComm())), hasPreconditionerMatrix_(!P.is_null()) {
  const Timer timer(contextIn(settings_), "set-up");
  built_ = inPlaceOfA(P.is_null() ? "A" : "P", [&] {
    return buildCycle(P.is_null() ? A : P, settings_, before == nullptr ? nullptr : &before->multigrid());
  });
  Input& input = built_.input;
  const SolvedMatrix solved =
      solvedMatrix(P.is_null() ? input.given : checkedSolvedSystem(A, *input.given), input);
  if (input.realForm) input.realForm->matrix = nullptr;  // With a P, this frees its K and B.
  residuals_.emplace(solved.system, solved.product);

  const auto all = validated(settings_, validSettings(), "KForm");
  const bool hasWaves = !P.is_null() || isWave(built_, settings_);
  options_ = krylovOptionsFor(all, built_, hasWaves);
  projects_ = all.get<bool>("solver: project right side");
  if (options_.solver == "cg" && !P.is_null()) checkedMatrix(solved.system, true);
  if (P.is_null() && input.isAsGiven) options_.cycleWithResidual = multigrid().withResidual();
  preconditioner_ =
      forSolver(built_, solved, hasWaves && options_.solver != "cg" && options_.solver != "minres");
}

NullSpace& SystemSolver::nullSpace() {
  if (!nullSpace_) {
    nullSpace_.emplace(
        hasPreconditionerMatrix_ ? withMatrix(built_.input, residuals_->system()) : built_.input, settings_,
        &multigrid());
  }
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
    return Details::solve(*residuals_, *preconditioner_, rightSide, solution, options);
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
    if (!result.krylov.converged())
      checkShare(suggestsNullSpace(result.krylov) ? nullSpace().searchedShare(B, options.tolerance)
                                                  : nullSpace().provenShare(B),
                 options.tolerance);
  }
  Tpetra::deep_copy(X, solution);
  return result;
}

}  // namespace KForm::Details
