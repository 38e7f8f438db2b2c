#pragma once

#include <map>

#include "topology/KForm_FormComplex.hpp"

namespace KForm::Details {

/// Solvers for the singular matrices of a complex, each set up when it is first needed. The complex does not
/// have to be a manifold or orientable. All columns of a call are solved for together.
class FormSolvers {
 public:
  explicit FormSolvers(FormComplex complex) : complex_(std::move(complex)) {}

  const FormComplex& complex() const { return complex_; }

  /// Improves X as a solution of D_k^T M_{k+1} D_k X = B, until the residual has fallen by `reduction`.
  void solve(int k, const MultiVector& B, MultiVector& X, double reduction);

  /// The same for the combinatorial Hodge Laplacian and a zero right side, by MINRES (the thesis's
  /// section 8.4).
  void relaxToHarmonic(int k, MultiVector& X, double reduction);

  /// The potentials of the exact parts of k-forms.
  MultiVector exactPotentials(int k, const MultiVector& X, double reduction);

  /// Whether all solves since the last call have got as far as asked, or as rounding allows.
  bool takeSuccess() { return std::exchange(isSuccess_, true); }

  /// Of any solve so far.
  int mostIterations() const { return mostIterations_; }

 private:
  struct Solver {
    CrsMatrixPtr A;
    Teuchos::RCP<Operator> preconditioner;
  };

  Solver solverFor(int k, const Matrix& A) const;
  void run(const Solver& solver, const std::string& method, const MultiVector& B, MultiVector& X,
           double reduction);

  FormComplex complex_;
  std::map<int, Solver> stiffnesses_;
  std::map<int, Solver> laplacians_;
  bool isSuccess_ = true;
  int mostIterations_ = 0;
};

std::vector<double> normsOf(const MultiVector& X);

}  // namespace KForm::Details
