#pragma once

#include "kernels/KForm_Sweeps.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// How many threads sweep a rank's rows.
enum class Threads { All, One };

/// Gauss-Seidel within each rank and thread, and l1-Jacobi between them.
class GaussSeidel : public Smoother {
 public:
  /// Sweeps that are not symmetric run forward before the coarse correction, and backward after it.
  GaussSeidel(const System& system, int sweeps, bool symmetric, Threads threads = Threads::All);

  void smooth(const MultiVector& B, MultiVector& X, Pass pass, bool fromZero) const override;
  void residual(const MultiVector& B, const MultiVector& X, MultiVector& R) const override;
  void residualAfterSmoothing(const MultiVector& B, const MultiVector& X, MultiVector& R) const override;

 private:
  /// One right side or, for a matrix of one lane, a few side by side.
  struct Batch {
    int first = 0;
    int columns = 1;
    Array<double> partial;
    Array<double> outerSums;

    /// As much of the room for the widest batch as this one needs.
    Array<double> partOf(const Array<double>& room) const {
      return slice(room, 0, std::min(room.size(), partial.size()));
    }
  };

  const std::vector<Batch>& batchesFor(const MultiVector& B) const;

  /// Subtracts the outer entries' product from y or, if `again`, what it has gained since the last call.
  void subtractOuter(const Batch& batch, const Array<const double>& x, const Array<double>& y,
                     bool again) const;

  HaloPtr halo_;
  SplitMatrix parts_;
  int sweeps_;
  bool symmetric_;
  mutable bool endedBackward_ = false;
  mutable std::size_t columns_ = 0;
  mutable std::vector<Batch> batches_;
  mutable Array<double> ghosts_;
  mutable Array<double> packedX_;  // These two serve batches of several columns.
  mutable Array<double> packedR_;
};

}  // namespace KForm::Details
