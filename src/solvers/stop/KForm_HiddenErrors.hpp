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

/// The largest ratio of stiffness to mass in a cell. Cells without mass do not count.
double conditionOf(const Input& input, const Multigrid& cycle);

/// Whether the cycle is known to hold all fields of low energy. That is so for auto on edges, if there are no
/// harmonic fields and the mass has at most two regions, such as one conductor in air. Aggregates follow the
/// stiffness, so one may join two conductors, and the voltage between those is then lost.
bool holdsAllSoftFields(const Input& input, const Multigrid& cycle);

}  // namespace KForm::Details
