#pragma once

// Moving a coarse level's rows to other ranks.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// How many ranks have rows.
int ranksWithRows(const Map& rows);

/// The transfer to A's rows from the same ones where `places` has them.
TransferPtr migrationOf(const System& A, const Map& places);

/// The transfer that passes through both.
TransferPtr composed(const System& fine, const Transfer& upper, const Transfer& lower);

/// Hands the indices of neighbouring ranks to one of them. Global indices stay as they are, so any number of
/// matrices and fields can move alike and still fit each other.
class RankMerge {
 public:
  /// Leaves at most `parts` ranks, with about as many of the rows each.
  RankMerge(const Map& rows, int parts);

  /// Each takes a contiguous map, or what lives on such maps.
  MapPtr moved(const Map& indices) const;
  Matrix moved(const Matrix& A) const;
  Field moved(const Field& field, const MapPtr& indices) const;

 private:
  Matrix sources(const MapPtr& indices) const;

  int parts_;
  int part_;  // The one that this rank joins.
};

}  // namespace KForm::Details
