#pragma once

// The Galerkin product P^T A P, with a bound on its rounding and without the unknowns that lie within it.
//
//   1. The bound is carried down. With r[i] that of A_ii, the bound of (P^T A P)_jj is
//      sum_i |P_ij| r[i] sum_k |P_ik|. For a gradient, which has two entries in a row, that is twice the sum
//      of r over the edges at node j. It is an estimate: the errors of the other entries mostly cancel.
//   2. The bound is checked. Without rounding, P^T A P is semi-definite. So a negative part is rounding, and
//      the bound nearby becomes roundingMargin times that part.
//   3. An unknown whose energy is within its bound lies in the null space, and is switched off. Unknowns with
//      a negative energy, as in K - w^2 M, are decoupled from the others, and their block is negated.

#include <optional>

#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// If a user gives one, an energy counts as zero up to tolerance * reference, in place of its rounding.
using NullSpaceTolerance = std::optional<double>;

/// A bound on the error of each diagonal entry.
Array<double> roundingOf(const System& A);

/// A system on nodes has no potentials on which step 2 could show its rounding. This gives it a safer bound
/// than that of an assembled matrix.
SystemPtr withNodalRounding(const System& A);

/// The system on the coarse side of a transfer.
SystemPtr coarseSystem(const System& fine, const Transfer& transfer, NullSpaceTolerance tolerance);

/// The same for a `product` P^T A P that the caller has formed.
SystemPtr coarseSystem(Matrix product, const System& fine, const Transfer& transfer,
                       NullSpaceTolerance tolerance);

/// The same for a P of one lane that no cycle applies. `unknowns` is the user's map of its columns, if any.
SystemPtr coarseSystem(const System& fine, const Matrix& P, NullSpaceTolerance tolerance = {},
                       const MapPtr& unknowns = {});

}  // namespace KForm::Details
