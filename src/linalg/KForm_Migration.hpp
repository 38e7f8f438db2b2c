#pragma once

// Moving a coarse level's rows to other ranks.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// How many ranks have rows.
int ranksWithRows(const Map& rows);

/// A transfer that only redistributes. Its coarse side has A's rows on the ranks that `places` gives them.
TransferPtr migrationOf(const System& A, const Map& places);

/// The transfer whose prolongator is the product upper * lower.
TransferPtr composed(const System& fine, const Transfer& upper, const Transfer& lower);

/// Merges groups of consecutive ranks: one rank takes all the indices of a group. Global indices do not
/// change, so any number of matrices and fields can move and still fit each other.
class RankMerge {
 public:
  /// Forms at most `parts` groups, with about equal numbers of rows.
  RankMerge(Context context, const Map& rows, int parts);

  const Context& context() const { return context_; }

  /// A map, a matrix or a field after the merge. All maps must be contiguous.
  MapPtr moved(const Map& indices) const;
  Matrix moved(const Matrix& A) const;
  Field moved(const Field& field, const MapPtr& indices) const;

 private:
  Matrix sources(const MapPtr& indices) const;

  Context context_;
  int parts_;
  int part_;  // The group that this rank joins.
};

}  // namespace KForm::Details
