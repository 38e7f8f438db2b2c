#pragma once

#include <optional>

#include "linalg/KForm_ApplyKernels.hpp"
#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// A prolongator P between two levels, and its transpose. A fine level of one lane gets the sum of P's lanes.
class Transfer {
 public:
  /// A prolongator of several lanes is rounded to single precision.
  Transfer(const System& fine, const Matrix& P, LaneRoles roles);

  /// A view of a Tpetra matrix whose rows are the fine system's.
  Transfer(const System& fine, const CrsMatrixPtr& P);

  /// The same transfer on the arrays of a Tpetra matrix, so that assembled() makes no copy. One of several
  /// lanes stays as it is. Call it on all ranks.
  Transfer sharedWithTpetra(bool sorts) const;

  /// The same P for complex vectors, with the given map on the fine level. It serves only to prolong and to
  /// restrict.
  Transfer forComplexVectors(const MapPtr& fineUnknowns) const;

  /// P as the cycle applies it. For several lanes, this is a copy in double precision.
  Matrix matrix() const;

  /// P as a scalar Tpetra matrix. Call it on all ranks, since it may copy.
  CrsMatrixPtr assembled() const;

  LaneRoles roles() const { return roles_; }
  int lanes() const { return entries_.lanes; }
  int fineLanes() const { return fineLanes_; }
  const MapPtr& fineUnknowns() const { return fine_; }
  const MapPtr& coarseUnknowns() const { return coarse_; }

  /// fine = alpha P coarse + beta fine.
  void prolong(const MultiVector& coarse, MultiVector& fine, double alpha, double beta) const;

  /// coarse = alpha P^T fine.
  void restrictTo(const MultiVector& fine, MultiVector& coarse, double alpha) const;

 private:
  const Context& context() const { return columns_->context(); }
  void prolongLocally(const Array<const double>& coarse, const Array<double>& fine, double alpha,
                      double beta) const;
  void restrictLocally(const Array<const double>& fine, const Array<double>& sums, double alpha) const;

  MapPtr rows_;
  HaloPtr columns_;
  CycleMatrix entries_;
  Array<int> rowsOfEntries_;               // Empty but for short rows on the host path.
  std::optional<CycleMatrix> transposed_;  // P^T, with which threads restrict without atomics.
  LaneRoles roles_;
  int fineLanes_;
  int parts_ = 1;  // 2 for complex vectors.
  MapPtr fine_;
  MapPtr coarse_;
  CrsMatrixPtr tpetra_;  // If not null, it owns the arrays of entries_.
};

using TransferPtr = std::shared_ptr<const Transfer>;

}  // namespace KForm::Details
