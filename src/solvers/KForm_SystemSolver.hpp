#pragma once

#include "solvers/range/KForm_Range.hpp"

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

  /// If it throws, X stays as it was.
  Result solve(const MultiVector& B, MultiVector& X, const std::function<void(int, double)>& progress) const;

  const Multigrid& multigrid() const { return *multigrid_; }
  /// What the Krylov method applies: the cycle, with what a complex system or a wave adds to it.
  void precondition(const MultiVector& B, MultiVector& X) const;

  const Context& context() const { return input_.system->context(); }
  const KrylovOptions& options() const { return options_; }
  const MapPtr& unknowns() const { return input_.given->unknowns(); }
  bool hasPreconditionerMatrix() const { return hasPreconditionerMatrix_; }

 private:
  void chooseMethod(const std::string& type, bool isWave);
  Kernel& kernel() const;

  Teuchos::ParameterList settings_;
  Input input_;
  bool hasPreconditionerMatrix_;
  bool projects_ = false;
  KrylovOptions options_;
  std::optional<Multigrid> multigrid_;
  std::optional<Residuals> residuals_;
  std::shared_ptr<const Operator> pairedCycle_;  // Null for a real system.
  std::shared_ptr<const Operator> waveCycle_;    // Null for one that is no wave.
  const Operator* preconditioner_ = nullptr;
  mutable std::optional<Kernel> kernel_;
};

}  // namespace KForm::Details
