#pragma once

/// \file
/// A whole solver: the preconditioner, and a Krylov method that is safe on singular, penalised and complex
/// systems.

#include <Teuchos_ParameterList.hpp>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/KForm_Summary.hpp"
#include "base/KForm_Types.hpp"

namespace KForm {

class Solver;
struct Outcome;

namespace Details {
class SystemSolver;
struct Message;
const SystemSolver& systemSolverOf(const Solver& solver);
/// As Solver::solve. It also returns the outcome's text as a Message, which a front end can reword.
Outcome solveWithTerms(const Solver& solver, const MultiVector& B, MultiVector& X, Message& message);
/// Replaces the "Wave mass" for the next recompute.
void setWaveMass(Solver& solver, const Teuchos::RCP<const CrsMatrix>& W);
}  // namespace Details

/// How a solve has ended. With several right sides, it describes the worst. The same on all ranks.
struct Outcome {
  bool converged = false;
  std::string reason;  ///< "converged", "iteration limit", "rounding" or "stagnation".
  int iterations = 0;
  double residual = 0;  ///< The true residual's 2-norm, relative to the initial one.
  /// The relative residual at the start and after each iteration. Between the first and the last, it is the
  /// method's own estimate.
  std::vector<double> history;
  std::vector<std::string> notes;  ///< The summary's notes, and one on any projection of the right side.
  std::string message;             ///< The result in a sentence. After a failure, with its cause and remedy.

  /// Set unless the solve has converged: the relative change in A and b that would make the solution exact.
  /// At 1e-15 or less, the solution is as good as that of a direct solve.
  std::optional<double> backwardError = {};
};

/// Every function but the getters must be called on all ranks, and throws KForm::Error for bad input.
/// For a complex wave, the destructor must run on all ranks too.
class Solver {
 public:
  /// See createSolver. P may be null.
  Solver(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& P,
         const Teuchos::ParameterList& parameters);
  ~Solver();

  /// Solves A X = B for any number of columns, from the guess in X. Without convergence, X is the best that
  /// was reached. A right side outside the range of a singular matrix is an error, and X then stays as it
  /// was.
  Outcome solve(const MultiVector& B, MultiVector& X) const;

  /// Sets up again for new values on the same pattern. If this throws, the solver stays as it was. P is
  /// needed if the solver was created with one.
  void recompute(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& P = {});

  /// The function is called on all ranks after each iteration, with its number and the relative residual.
  void setMonitor(std::function<void(int, double)> monitor) { monitor_ = std::move(monitor); }

  /// "cg", "minres" or "gmres".
  std::string krylovMethod() const;

  /// See Preconditioner::summary and Preconditioner::factories.
  const Summary& summary() const;
  const Teuchos::ParameterList& factories() const;

 private:
  friend const Details::SystemSolver& Details::systemSolverOf(const Solver& solver);
  friend Outcome Details::solveWithTerms(const Solver& solver, const MultiVector& B, MultiVector& X,
                                         Details::Message& message);
  friend void Details::setWaveMass(Solver& solver, const Teuchos::RCP<const CrsMatrix>& W);

  Teuchos::ParameterList parameters_;
  std::function<void(int, double)> monitor_;
  std::unique_ptr<Details::SystemSolver> solver_;
};

/// Sets up a solver. It takes the matrix and the parameters of createPreconditioner, and those that begin
/// with "solver:". It keeps pointers to its inputs, so call recompute after a change to A's values.
Teuchos::RCP<Solver> createSolver(const Teuchos::RCP<const Operator>& A,
                                  const Teuchos::ParameterList& parameters = {});

/// Sets up a solver for A whose preconditioner is built from P. For waves, A is K - w^2 M and P is K + w^2 M.
Teuchos::RCP<Solver> createSolver(const Teuchos::RCP<const Operator>& A,
                                  const Teuchos::RCP<const Operator>& P,
                                  const Teuchos::ParameterList& parameters);

}  // namespace KForm
