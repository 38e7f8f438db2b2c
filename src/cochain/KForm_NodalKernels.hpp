#pragma once

// Nodal prolongators whose rows sum to one.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// The longest row of a nodal prolongator that others can be derived from.
inline constexpr int maxNodalEntries = 7;

namespace Kernels {

/// Keeps each row's `most` largest entries, as far as they reach `tolerance` times the largest. They share
/// out what is dropped, so the row's sum stays. Of equal entries, the one in the lower global column is kept.
Sparse truncated(const Sparse& P, const Numbering& columns, int most, double tolerance);

/// The first row of P whose sum is neither one nor zero although A's row has the sum zero, or P.rows.
int firstRowOffUnity(const Sparse& P, const Sparse& A);

}  // namespace Kernels
}  // namespace KForm::Details
