#pragma once

// The coexact part of a k-form w is M_k^-1 D_k^T g, where D_k M_k^-1 D_k^T g = D_k w (the thesis's
// equation 7.6). CG solves that with a hierarchy on the reversed complex, for which the diagonal of M_k
// stands for M_k.

#include <optional>

#include "smoothing/KForm_Smoother.hpp"
#include "solvers/stop/KForm_Residuals.hpp"
#include "topology/KForm_FormComplex.hpp"

namespace KForm::Details {

/// Applies the inverse of a mass matrix, by CG with the default smoother.
class MassSolver {
 public:
  explicit MassSolver(const Matrix& M);

  /// Returns whether the residual has fallen by `reduction`.
  bool solve(const MultiVector& b, MultiVector& x, double reduction) const;

 private:
  SystemPtr system_;
  Residuals residuals_;
  SmootherPtr smoother_;
};

class CoexactSolver {
 public:
  CoexactSolver(const FormComplex& complex, int k);
  CoexactSolver(const CoexactSolver&) = delete;
  CoexactSolver& operator=(const CoexactSolver&) = delete;

  /// Sets the coexact part of one form, and beta, for which M coexact = D^T M beta. Returns whether it has
  /// converged.
  bool solve(const MultiVector& form, MultiVector& coexact, MultiVector& beta) const;

 private:
  /// M^-1 D^T g. Zero if the solve fails, which ends the CG around it.
  Column coderivative(const MultiVector& g, double reduction) const;
  Column derivative(const MultiVector& form) const;

  std::optional<Matrix> orientation_;  // Of the (k+1)-cells, if they are the top ones.
  Matrix D_;                           // With the cells so turned.
  double smallestEntry_;
  int maxIterations_;
  std::optional<MassSolver> mass_;
  std::optional<MassSolver> massAbove_;
  Teuchos::RCP<Operator> preconditioner_;
  std::optional<Residuals> dual_;
};

}  // namespace KForm::Details
