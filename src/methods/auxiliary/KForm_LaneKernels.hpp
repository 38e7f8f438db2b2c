#pragma once

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// Weights from nodes to cells on the pattern of `potentials`, whose rows list the cells' nodes. The first
/// lanes share each component of the basis equally among a cell's nodes, and the next `potentialLanes` are
/// those of `potentials`. The basis is zero in the rows whose flag is not; the flags may be empty.
Sparse laneWeights(const Field& basis, const Array<const double>& rowFlags, const Sparse& potentials,
                   int potentialLanes);

}  // namespace KForm::Details::Kernels
