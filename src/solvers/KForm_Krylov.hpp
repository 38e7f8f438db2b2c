#pragma once

// Belos's solvers, run until the true residual meets the tolerance or stops falling.

#include <functional>
#include <optional>
#include <string>

#include "base/KForm_Types.hpp"

namespace KForm::Details {

struct KrylovOptions {
  std::string solver = "cg";
  double tolerance = 1e-8;  ///< On the 2-norm of the true residual, relative to the initial one.
  int maxIterations = 1000;

  /// Called once in each iteration, with the relative residual where the solver shows it.
  std::function<void(int, std::optional<double>)> progress = {};
};

enum class Ending { Converged, IterationLimit, Rounding, Stagnation };

/// Of several right sides, the worst.
struct Outcome {
  Ending ending = Ending::Converged;
  int iterations = 0;
  double residual = 0;

  bool converged() const { return ending == Ending::Converged; }

  /// The geometric mean of the residual's reduction in an iteration.
  double convergenceFactor() const;

  /// The papers' measure: 4 times the operator complexity, over the digits gained in an iteration.
  /// Empty if none were.
  std::optional<double> workPerDigit(double operatorComplexity) const;
};

/// "cg", "minres" and "gmres".
const std::vector<std::string>& solverNames();

/// Improves each column of X. It never gets worse than it was.
Outcome solve(const CrsMatrix& A, const Operator& preconditioner, const MultiVector& B, MultiVector& X,
              const KrylovOptions& options);

}  // namespace KForm::Details
