#pragma once

// The Galerkin product P^T A P, with a bound on the rounding of each diagonal entry. KForm_System.hpp defines
// an unknown's *energy*, and what it means to switch the unknown off.
//
//   1. The bound is carried down. If r[i] is the bound of A_ii, then the bound of (P^T A P)_jj is
//      sum_i |P_ij| r[i] sum_k |P_ik|. For a gradient, which has two entries in a row, that is twice the sum
//      of r over the edges at node j. It is an estimate: the errors of the other entries mostly cancel.
//   2. The bound is checked. Without rounding, P^T A P is semi-definite. So a negative part is rounding, and
//      the bound nearby becomes roundingMargin times that part. This step is left out for a wave on very fine
//      cells, whose tiny energies are nearly all negative.
//   3. An unknown whose energy is within its bound lies in the null space, and is switched off. Unknowns with
//      a negative energy, as in K - w^2 M, are decoupled from the others, and their block is negated.

#include <optional>

#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// The parameter "kernel tolerance". If given, it replaces the bounds: an energy counts as zero up to
/// tolerance * Energies::reference.
using NullSpaceTolerance = std::optional<double>;

/// A bound on the error of each diagonal entry.
Array<double> roundingOf(const System& A);

/// A with the bound computedRounding * |diagonal|, in place of the assemblyRounding that roundingOf assumes.
/// A nodal system needs that margin, since it has no potentials on which step 2 could observe its rounding.
/// A bound that A already has stays.
SystemPtr withNodalRounding(const System& A);

/// Whether A's entries have been rounded to single precision: that holds them all, and many fill its digits.
/// Whole numbers and simple fractions are exact, and do not count.
bool wasSinglePrecision(const System& A);

/// A with the bound singleRounding * |diagonal|. Step 2 cannot be left to find that bound: on a regular grid
/// all rows are rounded alike, and their errors look like a mass.
SystemPtr withSingleRounding(const System& A);

/// P^T A P for the transfer's P, by the three steps above.
SystemPtr coarseSystem(const System& fine, const Transfer& transfer, NullSpaceTolerance tolerance);

/// The same for a `product` P^T A P that the caller has formed.
SystemPtr coarseSystem(Matrix product, const System& fine, const Transfer& transfer,
                       NullSpaceTolerance tolerance);

/// The same for a P of one lane that no cycle applies. `unknowns` is the user's map of its columns, if any.
SystemPtr coarseSystem(const System& fine, const Matrix& P, NullSpaceTolerance tolerance = {},
                       const MapPtr& unknowns = {});

}  // namespace KForm::Details
