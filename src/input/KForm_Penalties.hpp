#pragma once

// Essential boundary conditions that are imposed by a large diagonal entry.

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

/// Flags, 1 or 0, for the rows of a system of one lane.
struct PenaltyRows {
  /// The row sets its unknown by itself: it is constrained, or its other entries are rounding beside its
  /// diagonal. No mesh gives such a row, and assemblers' penalties are 1e20 and more.
  Array<const double> fixed;
  /// The penalty is too weak to fix the unknown, but the row can dominate a residual. The array is empty on a
  /// rank without any penalty.
  Array<const double> weak;
};

PenaltyRows penaltyRows(const System& A);

}  // namespace KForm::Details
