#pragma once

// Estimates of rounding errors. Each unknown has a bound on the error in its diagonal entry, called its
// `rounding`. A diagonal entry within that bound counts as zero. See Energies for the `reference`.

#include "linalg/KForm_SparseKernels.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details::Kernels {

/// A bound on the rounding in the diagonal of P^T A P, lane by lane:
///   result[j] = sum_i |P_ij| rounding[i] sum_k |P_ik|.
/// `rounding` is that of A, and has one lane or as many as P.
Array<double> propagatedRounding(const Sparse& P, int columns, const Array<const double>& rounding,
                                 int roundingLanes);

/// The observed rounding of each unknown i, as a multiple of its bound. With S = diag(rounding)^(-1/2), it is
/// max(0, -lambda) for the lowest eigenvalue lambda of the 1 by 1 and 2 by 2 principal blocks of S A S that
/// contain i. Only unknowns whose diagonal could be mere rounding take part: those with |diagonal| at most
/// singleRounding * reference, or roundingMargin * rounding. The arrays cover the ghosts.
Array<double> observedRounding(const Sparse& A, const Array<const double>& diagonal,
                               const Array<const double>& reference, const Array<const double>& rounding);

/// For each unknown, the largest value among itself and its neighbours in its lane. The values cover the
/// ghosts.
Array<double> largestNearby(const Sparse& A, const Array<const double>& values);

/// values = max(values, share * reference), in all lanes but `sparedLane`.
void raiseTo(const Array<double>& values, double share, const Array<const double>& reference, int lanes,
             int sparedLane);

/// values[i] *= max(1, margin * factors[i]).
void inflate(const Array<double>& values, double margin, const Array<const double>& factors);

/// Whether single precision holds all the values exactly.
bool fitsSingles(const Array<const double>& values);

/// How many of the values, as single precision holds them, have a one among their last three bits, and how
/// many are not zero.
std::pair<int, int> countFullSingles(const Array<const double>& values);

/// Rounds the entries of a prolongator to single precision so that a row whose sum is one keeps it exactly.
void roundKeepingSums(const Sparse& P);

/// Changes the diagonal of one lane so that its rows have the given sums. A row stays as it is unless both
/// its old and its new diagonal entry are positive.
void setRowSums(const Sparse& A, int lane, const Array<const double>& sums);

/// Zeroes each diagonal[i] <= share * bounds[i]. An entry below both -share * bounds[i] and -accuracy *
/// reference[i] is too negative to be rounding, and is kept. Returns the number of those negative entries.
int zeroSmall(const Array<double>& diagonal, const Array<const double>& reference, double share,
              const Array<const double>& bounds, double accuracy);

/// Whether over a quarter of the nonzero values have from five to `mostDigits` decimal digits. The others may
/// be sums, as where a conductor's mass is added to a stiffness from a file.
bool looksLikeDecimals(const Array<const double>& values, int mostDigits);

/// How many diagonal entries between importedRounding and singleRounding times their reference are negative,
/// and how many positive.
std::pair<int, int> countTinyBySign(const Array<const double>& diagonal,
                                    const Array<const double>& reference);

}  // namespace KForm::Details::Kernels
