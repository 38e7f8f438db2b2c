#include "KForm_Solver.hpp"

#include <algorithm>
#include <array>
#include <iomanip>

#include "base/KForm_Text.hpp"
#include "input/KForm_Peculiarities.hpp"
#include "solvers/KForm_SystemSolver.hpp"

namespace KForm {
namespace Details {
namespace {

CrsMatrixPtr matrixOrNull(const Teuchos::RCP<const Operator>& P) {
  return P.is_null() ? CrsMatrixPtr() : inPlaceOf("A", "P", [&] { return matrixOf(P); });
}

/// Whether the last third of the iterations has halved the residual. A short solve has not shown otherwise,
/// since the residual of CG may rise at first.
bool isStillFalling(const KrylovResult& result) {
  constexpr std::size_t shortSolve = 30;
  const auto& history = result.history;
  if (history.size() <= shortSolve) return true;
  const auto lastThird = history.end() - static_cast<std::ptrdiff_t>(history.size() / 3);
  return 2 * *std::min_element(lastThird, history.end()) <= *std::min_element(history.begin(), lastThird);
}

Message adviceForWaves(const SystemSolver& solver) {
  if (solver.hasPreconditionerMatrix()) return {};
  return worded(" For K - w^2 M, give w^2 M as the ", term("Wave mass"), ", or give K + w^2 M ",
                remedy(Remedies::giveAsP, "as the preconditioner's matrix"), ".");
}

/// How the Krylov method has stalled, and what would help it.
Message stallOf(const KrylovResult& result, const SystemSolver& solver, bool isGmres) {
  const KrylovOptions& options = solver.options();
  const bool isIndefinite = solver.multigrid().summary().isIndefinite;
  const Message useGmres = remedy(Remedies::useGmres, "set \"solver: type\" to gmres");
  if (options.solver == "cg" && (isIndefinite || result.hasBrokenDown))
    return worded("The matrix is indefinite, which CG cannot solve: ", useGmres, ".", adviceForWaves(solver),
                  isIndefinite
                      ? ""
                      : worded(" If it should be semi-definite, its entries may have lost digits: set ",
                               quotedTerm("kernel tolerance"), " to their accuracy."));
  if (isGmres && result.iterations >= options.restart)
    return worded("GMRES gains ", result.ending == Ending::Stagnation ? "nothing" : "little",
                  " within a cycle of ", options.restart, options.restart == 1 ? " iteration" : " iterations",
                  ". Raise ", quotedTerm("solver: restart"), ".", isIndefinite ? adviceForWaves(solver) : "");
  if (options.solver == "minres" && result.hasBrokenDown)
    return worded("The preconditioner is indefinite, which MINRES cannot take: ", useGmres, ".",
                  adviceForWaves(solver));
  if (result.ending == Ending::IterationLimit && (isIndefinite || solver.hasPreconditionerMatrix()))
    return worded(
        "It is on a plateau. For a wave that is normal until the iterations have found the modes below its "
        "frequency, so more of them may help.",
        adviceForWaves(solver));
  if (result.ending == Ending::IterationLimit)
    return "It has all but stopped falling, so more iterations would hardly help.";
  return "It has stopped falling, although the right side seems to lie in the range. The matrix is nearly "
         "singular: check its coefficients and, if it is from a file, that its entries have all their "
         "digits.";
}

Message causeAndRemedy(const KrylovResult& result, const SystemSolver& solver) {
  if (result.ending == Ending::Rounding)
    return worded("Rounding keeps it from falling further: raise ", quotedTerm("solver: tolerance"),
                  ". The backward error is ", std::setprecision(2), result.backwardError.value(),
                  ", and that of a direct solve is about 1e-16 to 1e-15.");
  const KrylovOptions& options = solver.options();
  const bool isGmres = Details::isGmres(options.solver) || result.hasTurnedToGmres;
  const bool isIndefinite = solver.multigrid().summary().isIndefinite;
  const bool defeatsCg = options.solver == "cg" && (isIndefinite || result.hasBrokenDown);
  const bool isCutShort = result.ending == Ending::IterationLimit && !defeatsCg && isStillFalling(result);
  Message message =
      !isCutShort ? stallOf(result, solver, isGmres)
                  : worded("It has used all its iterations. Raise ", quotedTerm("solver: max iterations"),
                           isGmres && result.iterations > options.restart
                               ? worded(" or ", quotedTerm("solver: restart"))
                               : "",
                           ".", isIndefinite ? adviceForWaves(solver) : "");
  // A caller that asks for a few iterations, as an inner solve does, must not pay for a study of the system.
  if (isCutShort && result.iterations < longSolve) return message;
  const Input input = solver.inputOfA();
  if (const Message request = missingDivergence(input); !request.empty())
    message = worded(request, " ", message);
  for (const Message& peculiarity : peculiaritiesOf(input)) message.append(worded(" ", peculiarity));
  return message;
}

Message messageFor(const KrylovResult& result, const SystemSolver& solver) {
  const std::string steps = text(result.iterations, result.iterations == 1 ? " iteration" : " iterations");
  const std::string residual = text(std::setprecision(2), result.residual);
  if (result.converged()) return text("Converged in ", steps, ", to a true residual of ", residual, ".");
  if (result.mayHideError) {
    return worded("Not converged: after ", steps, " the true residual is ", residual,
                  ", but the mass is so small that this could hide an error in the field. ",
                  causeAndRemedy(result, solver),
                  solver.options().solver == "minres" || solver.options().solver == "gmres"
                      ? " If the matrix is symmetric and not indefinite, cg is the surer method."
                      : "",
                  " To go by the residual alone, set ", quotedTerm("solver: stop on"), " to residual.");
  }
  return worded("Not converged: after ", steps, " the true residual is ", residual,
                result.isResidualScaled ? " once the penalised rows are scaled like the others" : "",
                ", above ", solver.options().tolerance, ". ", causeAndRemedy(result, solver));
}

}  // namespace

const SystemSolver& systemSolverOf(const Solver& solver) { return *solver.solver_; }

void setWaveMass(Solver& solver, const CrsMatrixPtr& W) {
  solver.parameters_.sublist("user data").set("Wave mass", W);
}

}  // namespace Details

Solver::Solver(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& P,
               const Teuchos::ParameterList& parameters)
    : parameters_(parameters),
      solver_(std::make_unique<Details::SystemSolver>(Details::matrixOf(A), Details::matrixOrNull(P),
                                                      parameters_, nullptr)) {}

Solver::~Solver() = default;

Outcome Solver::solve(const MultiVector& B, MultiVector& X) const {
  Details::Message message;
  return Details::solveWithTerms(*this, B, X, message);
}

Outcome Details::solveWithTerms(const Solver& solver, const MultiVector& B, MultiVector& X,
                                Message& message) {
  const auto [result, share] = solver.solver_->solve(B, X, solver.monitor_);
  message = messageFor(result, *solver.solver_);
  const std::array<const char*, 4> reasons = {"converged", "rounding", "iteration limit", "stagnation"};
  Outcome outcome{result.converged(), reasons.at(static_cast<std::size_t>(result.ending)),
                  result.iterations,  result.residual,
                  result.history,     solver.summary().notes,
                  message.str(),      result.backwardError};
  if (share)
    outcome.notes.push_back(
        text(std::setprecision(2), "The projection took ", *share, " of the right side away."));
  return outcome;
}

void Solver::recompute(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& P) {
  const auto matrix = Details::matrixOf(A);
  if (matrix->isFillComplete() && !matrix->getRangeMap()->isSameAs(*solver_->unknowns()))
    Details::fail({Details::Code::Size, "A"},
                  "The new matrix has other rows than the first, or distributes them otherwise. Call "
                  "createSolver for it.");
  if (P.is_null() && solver_->needsP())
    Details::fail(
        {Details::Code::Missing, "P"},
        "The solver was created with a matrix for its preconditioner. Give recompute that one too.");
  solver_ =
      std::make_unique<Details::SystemSolver>(matrix, Details::matrixOrNull(P), parameters_, solver_.get());
}

std::string Solver::krylovMethod() const {
  const std::string& name = solver_->options().solver;
  return name == "complex gmres" ? "gmres" : name;
}

const Summary& Solver::summary() const { return solver_->summary(); }

const Teuchos::ParameterList& Solver::factories() const { return solver_->multigrid().factories(); }

Teuchos::RCP<Solver> createSolver(const Teuchos::RCP<const Operator>& A,
                                  const Teuchos::ParameterList& parameters) {
  return createSolver(A, Teuchos::null, parameters);
}

Teuchos::RCP<Solver> createSolver(const Teuchos::RCP<const Operator>& A,
                                  const Teuchos::RCP<const Operator>& P,
                                  const Teuchos::ParameterList& parameters) {
  return Teuchos::rcp(new Solver(A, P, parameters));
}

}  // namespace KForm
