#pragma once

// Krylov methods, run in rounds until the true residual meets the tolerance or stops falling.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "preconditioners/KForm_Multigrid.hpp"
#include "solvers/stop/KForm_Ending.hpp"
#include "solvers/stop/KForm_Residuals.hpp"

namespace KForm::Details {

struct KrylovOptions {
  std::string solver = "cg";  ///< One of solverNames, or "complex gmres" for the vectors of a real form.
  double tolerance = 1e-8;    ///< On the 2-norm of the true residual, relative to the initial one.
  int maxIterations = 1000;
  int restart = 100;
  bool isRelativeToRightSide = false;  ///< Measure the tolerance against |b|, unless b is zero.
  /// About how much of the field rounding leaves undetermined, as a share. It is large under a tiny mass.
  double fieldRounding = 0;
  bool settlesField = true;  ///< False goes by the residual alone.

  /// Called once in each iteration, with the relative residual.
  std::function<void(int, double)> progress = {};
  /// The preconditioner in a form that spares CG its products with A, or null.
  CycleWithResidual cycleWithResidual = {};
};

/// As papers and other solvers stop.
inline KrylovOptions onResidualAlone(KrylovOptions options) {
  options.settlesField = false;
  return options;
}

/// Of several right sides, the worst.
struct KrylovResult {
  Ending ending = Ending::Converged;
  int iterations = 0;
  double residual = 0;
  std::vector<double> history = {};  ///< The relative residual at the start and after each iteration.
  bool hasBrokenDown = false;        ///< Whether the method itself did, in the last round.
  bool isResidualScaled =
      false;  ///< Whether it is that of the rows scaled alike, because a penalty hides it.

  bool converged() const { return ending == Ending::Converged; }
};

/// The geometric mean of the residual's reduction in an iteration.
double convergenceFactor(double residual, int iterations);

/// The papers' measure: 4 times the operator complexity, over the digits gained in an iteration. Empty if
/// none were.
std::optional<double> workPerDigit(double convergenceFactor, double operatorComplexity);

/// "cg", "minres" and "gmres".
const std::vector<std::string>& solverNames();

/// Improves each column of X. It never gets worse than it was.
KrylovResult solve(const Residuals& A, const Operator& preconditioner, const MultiVector& B, MultiVector& X,
                   const KrylovOptions& options);
KrylovResult solve(const Context& context, const CrsMatrix& A, const Operator& preconditioner,
                   const MultiVector& B, MultiVector& X, const KrylovOptions& options);

}  // namespace KForm::Details
