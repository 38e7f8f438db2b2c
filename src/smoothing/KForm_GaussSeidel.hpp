#pragma once

#include <functional>

#include "smoothing/KForm_Smoother.hpp"
#include "smoothing/KForm_SweepKernels.hpp"

namespace KForm::Details {

/// How many threads sweep a rank's rows.
enum class Threads { All, One };

/// Whether short rows may be swept in a faster order than their own.
enum class SweepOrder { Natural, Coloured };

/// Gauss-Seidel within each rank and thread, and l1-Jacobi between them.
class GaussSeidel : public Smoother {
 public:
  /// Sweeps that are not symmetric run forward before the coarse correction, and backward after it.
  GaussSeidel(const SystemPtr& system, int sweeps, bool symmetric, Threads threads = Threads::All,
              SweepOrder order = SweepOrder::Natural);

  void prepare() const override;
  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override;
  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const override;
  void smoothWithResidual(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero,
                          MultiVector& R) const override;
  bool endsWithResidual() const override { return true; }

 private:
  /// One right side or, for a matrix of one lane, a few side by side.
  struct Batch {
    int first;
    int columns;
    Array<double> x;  ///< Room for several columns side by side.

    Array<double> outerSums;
    Array<double> ghosts;
  };

  std::vector<Batch> batchesFor(const MultiVector& B) const;
  /// Room for the sums of a sweep that cannot gather them in its residual.
  Array<double> partialOf(const Batch& batch) const;
  /// If there is an R, the pass must end with a backward sweep.
  void sweep(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero, MultiVector* R) const;
  /// Subtracts the outer entries' product from y or, if `again`, what it has gained since the last call.
  void subtractOuter(const Batch& batch, const Array<const double>& x, const Array<double>& y,
                     bool again) const;

  HaloPtr halo_;
  mutable std::function<SplitMatrix()> split_;  // Null once it has made the parts.
  mutable SplitMatrix parts_;
  int sweeps_;
  bool symmetric_;
  mutable Batch room_{};  // For the widest batch so far.
  mutable Array<double> partial_;
};

}  // namespace KForm::Details
