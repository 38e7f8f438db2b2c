#pragma once

#include "kernels/KForm_Sweeps.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// Gauss-Seidel within each rank and thread, and l1-Jacobi between them.
class GaussSeidel : public Smoother {
 public:
  /// Sweeps that are not symmetric run forward before the coarse correction, and backward after it.
  GaussSeidel(SystemPtr system, int sweeps, bool symmetric);

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override;
  void residualAfterSmoothing(const MultiVector& B, const MultiVector& X, MultiVector& R) const override;

 private:
  void subtractOuter(const Array<const double>& x, const Array<double>& y) const;

  SplitMatrix parts_;
  int halfSweeps_;
  bool symmetric_;
  Array<double> ghosts_;
  mutable MultiVector partial_;
  mutable Direction last_ = Direction::Forward;
};

}  // namespace KForm::Details
