#pragma once

// What the rows of a stiffness matrix K and a mass matrix M show together.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// 1 for each row that imposes an essential boundary condition, and 0 for the others. Such a row is one of:
///
///   - *Cleared* in K, so that it holds only its diagonal entry. A gradient among the basis functions has an
///     empty row in K too. So if the basis may have some, an empty row counts only if M's is cleared.
///   - *Outweighed* in K by its diagonal entry, as the flags say. That entry must be above `leastPenalty` or
///     have no mass, since an orthogonal basis function also has an outweighed row.
Array<double> essentialRows(const Sparse& K, const Sparse& M, const Array<const double>& isOutweighed,
                            double leastPenalty, bool mayHaveGradients);

/// The logarithm of each value that is above `least`, and zero for the others.
Array<double> logarithmsAbove(const Array<const double>& values, double least);

/// 1 for each value that is above `share` times its reference, and 0 for the others.
Array<double> flagsAboveShare(const Array<const double>& values, double share,
                              const Array<const double>& references);

}  // namespace KForm::Details::Kernels
