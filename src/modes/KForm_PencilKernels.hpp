#pragma once

// What the rows of a stiffness matrix K and a mass matrix M show together.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// 1 for each row that imposes an essential boundary condition, and 0 for the others. Such a row is one of:
///
///   - *Cleared* in K, so that it holds only its diagonal entry. If that is zero too, M's row must be cleared
///     as well, since a gradient among the basis functions also has an empty row in K.
///   - *Outweighed* in K by its diagonal entry, as the flags say, and that entry is above `leastPenalty` or
///   has
///     no mass. An orthogonal basis function has an outweighed row too, but an ordinary diagonal entry.
Array<double> essentialRows(const Sparse& K, const Sparse& M, const Array<const double>& isOutweighed,
                            double leastPenalty);

/// The logarithm of each value that is above `least`, and zero for the others.
Array<double> logarithmsAbove(const Array<const double>& values, double least);

/// 1 for each value that is above `share` times its reference, and 0 for the others.
Array<double> flagsAboveShare(const Array<const double>& values, double share,
                              const Array<const double>& references);

}  // namespace KForm::Details::Kernels
