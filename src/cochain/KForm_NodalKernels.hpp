#pragma once

// Nodal prolongators whose rows sum to one.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// The most entries in a row of a nodal prolongator from which those of higher degrees are derived.
inline constexpr int maxNodalEntries = 7;

namespace Kernels {

/// Keeps each row's `most` entries of largest magnitude, except those below `tolerance` times the largest.
/// The sum of the dropped entries is added to the kept ones in proportion to their magnitudes, so the row sum
/// is preserved. Ties go to the lower global column.
Sparse truncated(const Sparse& P, const Numbering& columns, int most, double tolerance);

/// The first row i where P's row sum is neither 1 nor 0 although A's row i is nonzero and sums to zero.
/// Returns P.rows if there is none.
int firstRowOffUnity(const Sparse& P, const Sparse& A);

}  // namespace Kernels
}  // namespace KForm::Details
