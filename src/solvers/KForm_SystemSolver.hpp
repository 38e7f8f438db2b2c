#pragma once

#include "preconditioners/KForm_Builder.hpp"
#include "solvers/range/KForm_NullSpace.hpp"

namespace KForm::Details {

/// A solve that fails after so many iterations has a cause worth looking for, beyond a low limit.
inline constexpr int longSolve = 200;

/// What KForm::Solver runs: a matrix, its preconditioner and its Krylov method. It also detects or removes
/// the part of a right side that lies outside the matrix's range.
class SystemSolver {
 public:
  /// The preconditioner is built from `P`, or from A if `P` is null. `before` is the solver of an earlier
  /// matrix with the same pattern and parameters, or null.
  SystemSolver(const CrsMatrixPtr& A, const CrsMatrixPtr& P, const Teuchos::ParameterList& parameters,
               const SystemSolver* before);

  struct Result {
    KrylovResult krylov;
    std::optional<double> projectedShare = {};
  };

  /// If this throws, X stays as it was. Null vectors that it finds are kept for later solves.
  Result solve(const MultiVector& B, MultiVector& X, const std::function<void(int, double)>& progress);

  const Summary& summary() const { return summary_; }
  const Multigrid& multigrid() const { return *built_.multigrid; }
  /// What the Krylov method applies: the cycle, with its wrappers. It preconditions the user's matrix.
  void precondition(const MultiVector& B, MultiVector& X) const { forUsersMatrix_->apply(B, X); }
  /// Its transpose. For a complex system or a wave, whose transposes are not built, it is the same again.
  void preconditionTransposed(const MultiVector& B, MultiVector& X) const { transposed_->apply(B, X); }
  /// The input for A itself, also where the preconditioner is built from another matrix.
  Input inputOfA() const;

  const Context& context() const { return built_.input.system->context(); }
  const KrylovOptions& options() const { return options_; }
  const MapPtr& unknowns() const { return built_.input.given->unknowns(); }
  bool hasPreconditionerMatrix() const { return built_.hasPreconditionerMatrix; }
  /// Whether that matrix was given, and not made from "Wave mass".
  bool needsP() const { return needsP_; }

 private:
  NullSpace& nullSpace();
  Conditioning conditioning() const;
  /// Takes the recycler over from `before`, so nothing may throw after it.
  void setUpRecycling(int most, const SystemSolver* before);

  Teuchos::ParameterList settings_;
  bool needsP_;
  bool projects_ = false;
  BuiltCycle built_;
  Summary summary_;
  KrylovOptions options_;
  std::optional<RowFactors> factors_;
  // The Krylov method solves F A x = F b if the row factors F keep norms. Otherwise it solves A x = b, since
  // the tolerance is on that residual, and F goes into the preconditioner.
  std::optional<Residuals> residuals_;
  OperatorPtr preconditioner_;
  OperatorPtr forUsersMatrix_;
  OperatorPtr transposed_;
  std::optional<NullSpace> nullSpace_;  // Made when a solve first needs it.
};

}  // namespace KForm::Details
