#pragma once

#include "preconditioners/KForm_Builder.hpp"
#include "solvers/range/KForm_NullSpace.hpp"

namespace KForm::Details {

/// A system with its preconditioner, its Krylov method, and the care for right sides outside its range.
class SystemSolver {
 public:
  /// `P` stands for A in the preconditioner, or is null. `before` is the solver of an earlier matrix with the
  /// same pattern and parameters, or null.
  SystemSolver(const CrsMatrixPtr& A, const CrsMatrixPtr& P, const Teuchos::ParameterList& parameters,
               const SystemSolver* before);

  struct Result {
    KrylovResult krylov;
    std::optional<double> projectedShare = {};
  };

  /// If it throws, X stays as it was. What it learns of the null space serves later solves.
  Result solve(const MultiVector& B, MultiVector& X, const std::function<void(int, double)>& progress);

  const Multigrid& multigrid() const { return *built_.multigrid; }
  /// What the Krylov method applies: the cycle, with what a complex system or a wave adds to it.
  void precondition(const MultiVector& B, MultiVector& X) const { preconditioner_->apply(B, X); }

  const Context& context() const { return built_.input.system->context(); }
  const KrylovOptions& options() const { return options_; }
  const MapPtr& unknowns() const { return built_.input.given->unknowns(); }
  bool hasPreconditionerMatrix() const { return hasPreconditionerMatrix_; }

 private:
  NullSpace& nullSpace();

  Teuchos::ParameterList settings_;
  bool hasPreconditionerMatrix_;
  bool projects_ = false;
  BuiltCycle built_;
  KrylovOptions options_;
  std::optional<Residuals> residuals_;
  OperatorPtr preconditioner_;
  std::optional<NullSpace> nullSpace_;  // Made when a solve first needs it.
};

}  // namespace KForm::Details
