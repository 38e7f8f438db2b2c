#pragma once

#include "distributed/KForm_System.hpp"
#include "kernels/KForm_Apply.hpp"

namespace KForm::Details {

/// A prolongator between two levels, and its transpose. A fine level of one lane gets the sum of P's lanes.
class Transfer {
 public:
  /// A prolongator of several lanes is rounded to single precision, so that the Galerkin product is that
  /// of the prolongator which the cycle applies.
  Transfer(const System& fine, const Matrix& P, LaneRoles roles);

  /// A Tpetra matrix whose rows are the fine system's.
  Transfer(const System& fine, const CrsMatrixPtr& P);

  /// For several lanes, a copy in double precision.
  Matrix matrix() const { return {rows_, columns_, Kernels::forSetUp(cycle_)}; }
  LaneRoles roles() const { return roles_; }
  int fineLanes() const { return fineLanes_; }
  const MapPtr& fineUnknowns() const { return fine_; }
  const MapPtr& coarseUnknowns() const { return coarse_; }

  Teuchos::RCP<CrsMatrix> assembled() const;

  /// fine = alpha P coarse + beta fine.
  void prolong(const MultiVector& coarse, MultiVector& fine, double alpha, double beta) const;

  /// coarse = alpha P^T fine.
  void restrictTo(const MultiVector& fine, MultiVector& coarse, double alpha) const;

 private:
  CrsMatrixPtr source_;  // Keeps alive what cycle_ looks at.
  MapPtr rows_;
  HaloPtr columns_;
  CycleMatrix cycle_;
  CycleMatrix transposed_;  // Empty without threads.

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
