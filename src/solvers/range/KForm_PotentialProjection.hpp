#pragma once

#include "preconditioners/KForm_Multigrid.hpp"

namespace KForm::Details {

/// Removes from a form its part in the range of a derivative D: x -= D (D^T M D)^+ D^T M x.
class PotentialProjection {
 public:
  /// D maps potentials onto forms of the cochains' degree, or is a high-order gradient. Without M, the
  /// projection is orthogonal in the 2-norm.
  PotentialProjection(const Input& input, Matrix D, std::optional<Matrix> M);

  /// Projects one form, until |D^T M x| <= tolerance * max |D_ij| * |M x0|, where x0 is the given form.
  /// Returns whether the solver got there, or as near as rounding allows.
  bool project(const Array<double>& x, double tolerance) const;

 private:
  Matrix D_;
  std::optional<Matrix> M_;
  SystemPtr laplacian_;
  CrsMatrixPtr assembled_;  // Of the Laplacian.
  Multigrid cycle_;
};

}  // namespace KForm::Details
