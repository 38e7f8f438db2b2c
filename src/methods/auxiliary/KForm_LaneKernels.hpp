#pragma once

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// A prolongator from nodes to cells on the pattern of `potentials`, whose row i lists the n_i nodes of cell
/// i. Each entry of row i has these lanes:
///
///   lane l < basis.width:        basis(i, l) / n_i, or zero if rowFlags(i) != 0
///   the next `potentialLanes`:   the lanes of that entry in `potentials`
///   any further lanes:           zero, as padding
///
/// `rowFlags` may be empty.
Sparse laneWeights(const Field& basis, const Array<const double>& rowFlags, const Sparse& potentials,
                   int potentialLanes);

}  // namespace KForm::Details::Kernels
