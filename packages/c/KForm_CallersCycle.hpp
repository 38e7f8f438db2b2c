#pragma once

#include <optional>

#include "c/KForm_Adapters.hpp"
#include "linalg/KForm_Conversions.hpp"

namespace KForm::Details {

class SystemSolver;

/// Applies a solver's preconditioner to a caller's vectors. A rank waits only for its neighbours.
class CallersCycle {
 public:
  explicit CallersCycle(CrsMatrixPtr A) : A_(std::move(A)) {}

  /// The vectors must fit A.
  void apply(const SystemSolver& solver, const CycleVectors& vectors);

 private:
  void improve(const SystemSolver& solver, const MultiVector& b, MultiVector& x);
  bool formResidual(const Context& context, const MultiVector& b, const MultiVector& x);

  CrsMatrixPtr A_;
  std::optional<Matrix> view_;  // Of A_. It is made for the first cycle that starts from x.
  Array<double> extended_;      // A column of x, and its ghosts.
  MultiVector b_;               // Copies, where the kernels cannot work on the caller's memory.
  MultiVector x_;
  MultiVector residual_;
  MultiVector correction_;
};

}  // namespace KForm::Details
