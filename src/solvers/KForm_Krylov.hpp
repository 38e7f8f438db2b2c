#pragma once

// Krylov methods, run in rounds until the true residual meets the tolerance or stops falling.
// KForm_Refinement.hpp gives the steps. The *field* is the solution x itself, as opposed to its residual.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "preconditioners/KForm_Multigrid.hpp"
#include "solvers/recycling/KForm_Recycler.hpp"
#include "solvers/stop/KForm_Ending.hpp"
#include "solvers/stop/KForm_HiddenErrors.hpp"
#include "solvers/stop/KForm_Residuals.hpp"

namespace KForm::Details {

struct KrylovOptions {
  std::string solver =
      "cg";  ///< One of solverNames, or "cocg" or "complex gmres" for the vectors of a real form.
  double tolerance = 1e-8;  ///< On the 2-norm of the true residual, relative to the initial one.
  int maxIterations = 1000;
  int restart = 100;
  bool isRelativeToRightSide = false;  ///< Measure the tolerance against |b|, unless b is zero.
  /// An estimate of the relative error that rounding leaves in the field. It is large under a tiny mass.
  double fieldRounding = 0;
  bool settlesField = true;  ///< Whether to go on until x has settled, or to stop on the residual alone.

  /// Called once in each iteration, with the relative residual.
  std::function<void(int, double)> progress = {};
  /// The preconditioner in a form that spares CG its products with A, or null.
  CycleWithResidual cycleWithResidual = {};
  Conditioning conditioning = {};
  bool turnsToGmres = false;  ///< Whether complex GMRES takes over if the method breaks down or stalls.
  /// The earlier solutions, which must have taken the same matrix, or null.
  std::shared_ptr<Recycler> recycler = {};
};

/// The options with a stop on the residual alone, as in the papers and in other solvers.
inline KrylovOptions onResidualAlone(KrylovOptions options) {
  options.settlesField = false;
  return options;
}

/// With several right sides, it describes the worst.
struct KrylovResult {
  Ending ending = Ending::Converged;
  int iterations = 0;
  double residual = 0;
  std::vector<double> history = {};  ///< The relative residual at the start and after each iteration.
  bool hasBrokenDown = false;        ///< Whether the Krylov method broke down in the last round.
  bool hasTurnedToGmres = false;     ///< Whether GMRES has taken over.
  /// Whether `residual` is measured with each row scaled to 1, because a penalty dominates the plain norm.
  bool isResidualScaled = false;
  /// Whether the residual has met the tolerance, but has not fallen far enough to rule out a hidden error.
  bool mayHideError = false;
  /// Unless the solve has converged: see Residuals::backwardError.
  std::optional<double> backwardError = {};
  double digits = 0;  ///< That the iterations have gained in the residuals, summed over the right sides.

  bool converged() const { return ending == Ending::Converged; }
};

/// The geometric mean of the residual's reduction in an iteration.
double convergenceFactor(double residual, int iterations);

/// The papers' measure of work: 4 * operatorComplexity / -log10(convergenceFactor). Empty for a factor of 1
/// or more.
std::optional<double> workPerDigit(double convergenceFactor, double operatorComplexity);

/// Whether it is "gmres" or "complex gmres".
bool isGmres(const std::string& solver);

/// The methods for a real matrix: "cg", "minres" and "gmres".
const std::vector<std::string>& solverNames();

/// Solves A X = B from the guess in X. A column that does not converge gets the best iterate that was
/// reached.
KrylovResult solve(const Residuals& A, const Operator& preconditioner, const MultiVector& B, MultiVector& X,
                   const KrylovOptions& options);
KrylovResult solve(const Context& context, const CrsMatrix& A, const Operator& preconditioner,
                   const MultiVector& B, MultiVector& X, const KrylovOptions& options);

}  // namespace KForm::Details
