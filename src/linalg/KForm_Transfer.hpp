#pragma once

#include "linalg/KForm_ApplyKernels.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// A prolongator between two levels, and its transpose. A fine level of one lane gets the sum of P's lanes.
class Transfer {
 public:
  /// A prolongator of several lanes is rounded to single precision in place, so that the Galerkin product is
  /// that of the prolongator which the cycle applies.
  Transfer(const System& fine, const Matrix& P, LaneRoles roles);

  /// A Tpetra matrix whose rows are the fine system's.
  Transfer(const System& fine, const CrsMatrixPtr& P);

  /// The prolongator. For several lanes after narrow(), this is a copy in double precision.
  Matrix matrix() const;
  /// Converts P to a CycleMatrix, which holds several lanes in single precision. The first call of prolong or
  /// restrictTo does so too.
  void narrow() const;
  LaneRoles roles() const { return roles_; }
  int lanes() const { return lanes_; }
  int fineLanes() const { return fineLanes_; }
  const MapPtr& fineUnknowns() const { return fine_; }
  const MapPtr& coarseUnknowns() const { return coarse_; }

  /// P as a Tpetra matrix. For one lane it shares the transfer's arrays, and the first call decides whether
  /// the rows are sorted.
  CrsMatrixPtr assembled(bool sorts = true) const;

  /// fine = alpha P coarse + beta fine.
  void prolong(const MultiVector& coarse, MultiVector& fine, double alpha, double beta) const;

  /// coarse = alpha P^T fine.
  void restrictTo(const MultiVector& fine, MultiVector& coarse, double alpha) const;

 private:
  void prolongLocally(const Array<const double>& coarse, const Array<double>& fine, double alpha,
                      double beta) const;
  void restrictLocally(const Array<const double>& fine, const Array<double>& sums, double alpha) const;

  mutable CrsMatrixPtr source_;  // Owns the arrays that cycle_ views.
  MapPtr rows_;
  HaloPtr columns_;
  mutable std::optional<Sparse> wide_;  // P in double precision, until narrow().
  int lanes_;
  mutable CycleMatrix cycle_;
  mutable Array<int> rowsOfEntries_;               // Empty but for short rows on the host path.
  mutable std::optional<CycleMatrix> transposed_;  // P^T, made on first use. Restricts without atomics.
  LaneRoles roles_;
  int fineLanes_;
  MapPtr fine_;
  MapPtr coarse_;
  mutable Array<double> work_;
};

using TransferPtr = std::shared_ptr<const Transfer>;

/// The system on the coarse side of a transfer; see System's constructor for the tolerance.
SystemPtr coarseSystem(const System& fine, const Transfer& transfer, KernelTolerance kernelTolerance);

}  // namespace KForm::Details
