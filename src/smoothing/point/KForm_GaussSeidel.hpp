#pragma once

#include "smoothing/KForm_Smoother.hpp"
#include "smoothing/point/KForm_SweepKernels.hpp"

namespace KForm::Details {

/// How many threads sweep a rank's rows.
enum class Threads { All, One };

/// Whether a matrix with short rows may be swept in the faster order of Kernels::colouredOrder.
enum class SweepOrder { Natural, Coloured };

/// Gauss-Seidel within each thread's block of rows, and l1-Jacobi between blocks and ranks.
/// KForm_SweepKernels.hpp gives the formulas.
class GaussSeidel : public Smoother {
 public:
  /// Sweeps that are not symmetric run forward before the coarse correction, and backward after it.
  GaussSeidel(const SystemPtr& system, int sweeps, bool symmetric, Threads threads = Threads::All,
              SweepOrder order = SweepOrder::Natural);

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override;
  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const override;
  void smoothWithResidual(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero,
                          MultiVector& R) const override;
  bool endsWithResidual() const override { return true; }

 private:
  /// The right sides that one sweep handles: a single one or, for a matrix of one lane, a few packed as
  /// lanes.
  struct Batch {
    int first;
    int columns;
    Array<double> x;  ///< The packed solutions. Empty for a single column.

    Array<double> outerSums;
    Array<double> ghosts;
  };

  std::vector<Batch> batchesFor(const MultiVector& B) const;
  /// Storage for the sweeps' vector `partial`, where a column of the residual R cannot serve as that vector.
  Array<double> partialOf(const Batch& batch) const;
  /// If there is an R, the pass must end with a backward sweep.
  void sweep(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero, MultiVector* R) const;
  /// y -= O x, with O the couplings to other blocks and ranks. With `again`, subtracts only the change in O x
  /// since the last call.
  void subtractOuter(const Batch& batch, const Array<const double>& x, const Array<double>& y,
                     bool again) const;

  HaloPtr halo_;
  SplitMatrix parts_;
  int sweeps_;
  bool symmetric_;
  mutable Batch room_{};  // Work arrays for the widest batch so far.
  mutable Array<double> partial_;
};

}  // namespace KForm::Details
