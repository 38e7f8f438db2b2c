#pragma once

#include <map>

#include "linalg/KForm_Conversions.hpp"
#include "topology/KForm_Hodge.hpp"

namespace KForm::Details {

using Form = Tpetra::Vector<>;

/// The operators of a complex, and a solver for each stiffness matrix A_k = D_k^T M_{k+1} D_k. These singular
/// systems are all that a decomposition needs, so the complex does not have to be a manifold or orientable.
class FormSolvers {
 public:
  explicit FormSolvers(const CochainComplex& cochains);

  int dimension() const { return static_cast<int>(cochains_.derivatives.size()); }
  const MapPtr& cells(int k) const { return spaces_[k].user; }

  Form derivative(int k, const Form& x) const;
  Form divergence(int k, const Form& x) const;  ///< D_k^T x.
  Form timesMass(int k, const Form& x) const;

  /// Improves x as a solution of A_k x = b, until the residual has fallen by `reduction`.
  void solve(int k, const Form& b, Form& x, double reduction);

  /// Whether all solves since the last call have got as far as asked, or as rounding allows.
  bool takeSuccess() { return std::exchange(isSuccess_, true); }

  /// The potential of the exact part of a k-form.
  Form exactPotential(int k, const Form& x, double reduction);

 private:
  struct Solver {
    Teuchos::RCP<CrsMatrix> A;
    Teuchos::RCP<Operator> preconditioner;
  };

  const Solver& solverFor(int k);

  CochainComplex cochains_;
  std::vector<Space> spaces_;
  std::map<int, Solver> solvers_;
  bool isSuccess_ = true;
};

}  // namespace KForm::Details
