#pragma once

#include "preconditioners/KForm_Multigrid.hpp"

namespace KForm::Details {

/// Takes the range of a derivative D out of forms: x -= D (D^T M D)^+ D^T M x.
class PotentialProjection {
 public:
  /// D holds potentials of the complex's degree, or those of a high-order gradient. Without M, the
  /// projection is orthogonal in the 2-norm.
  PotentialProjection(const Cochains& cochains, Matrix D, std::optional<Matrix> M);

  /// Projects one form, until D^T M x is at most `tolerance` times what M x and the largest entry of D could
  /// make it. Returns whether the solver got there, or as near as rounding allows.
  bool project(const Array<double>& x, double tolerance) const;

 private:
  Matrix D_;
  std::optional<Matrix> M_;
  SystemPtr laplacian_;
  Multigrid cycle_;
};

}  // namespace KForm::Details
