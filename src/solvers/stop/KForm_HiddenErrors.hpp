#pragma once

// How large an error the residual can hide. Let W scale each row of A to 1. A field without curl has only the
// energy of its mass, so its error e leaves the residual
//
//   |W r| = |e| / condition,   with condition = stiffness / mass in one cell.
//
// A cycle that holds all such fields shows their errors in its corrections, and the stopping rules see them
// there. A cycle that misses one shows nothing. Then only a residual below |e| / condition rules the error
// out.

#include "preconditioners/KForm_Multigrid.hpp"

namespace KForm::Details {

struct Conditioning {
  /// The largest ratio of stiffness to mass in a cell that has mass. It is raised for the flat cells and the
  /// jumps that the cycle is not known to handle.
  double condition = 1;
  /// The weights of the unknowns in the size of the field, if they differ. Where there is no mass, x is
  /// partly undetermined, and may be far larger than in the conductors.
  std::optional<Column> weights = {};
  /// A lower value for the fields that the cycle may miss, or null. It takes longer to find, so ask only if
  /// the condition matters.
  std::function<double()> ofMissedFields = {};
  bool isKnown = true;  ///< If not, no residual vouches for a start, and an iteration must check it.
};

/// The input must outlive the result.
Conditioning conditioningOf(const Input& input, const Multigrid& cycle);

/// For a wave, from the cycle of its definite counterpart, whose mass has the same size.
Conditioning conditioningOfWave(const Multigrid& cycle, const Comm& comm);

/// For edges or faces under a cycle that may miss any field.
Conditioning conditioningWithoutCycle(const Input& input);

}  // namespace KForm::Details
