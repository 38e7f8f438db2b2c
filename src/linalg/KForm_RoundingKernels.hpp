#pragma once

// Estimates of rounding errors. Each unknown has a bound on the error in its diagonal entry, called its
// `rounding`. A diagonal entry within that bound counts as zero. See System for the `reference`.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// The rounding of an assembled entry, relative to the diagonal. Assemblers leave up to three epsilons.
inline constexpr double assemblyRounding = 0x1p-50;
/// No relative error above this, which is that of single precision, is put down to rounding.
inline constexpr double largestRounding = 1e-7;
/// Rounding can be observed only where it makes an energy negative. Its largest values are up to this many
/// times the observed ones.
inline constexpr double roundingMargin = 10;

/// A bound on the rounding in the diagonal of P^T A P, lane by lane:
///   result[j] = sum_i |P_ij| rounding[i] sum_k |P_ik|.
/// `rounding` is that of A, and has one lane or as many as P.
Array<double> propagatedRounding(const Sparse& P, int columns, const Array<const double>& rounding,
                                 int roundingLanes);

/// The observed rounding of each unknown i, as a multiple of its bound. With S = diag(rounding)^(-1/2), it is
/// max(0, -lambda) for the lowest eigenvalue lambda of the 1 by 1 and 2 by 2 principal blocks of S A S that
/// contain i. Only unknowns with |diagonal| <= largestRounding * reference take part, since no other diagonal
/// could be mere rounding. The arrays cover the ghosts.
Array<double> shownRounding(const Sparse& A, const Array<const double>& diagonal,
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

/// Rounds the entries of a prolongator to single precision so that a row whose sum is one keeps it exactly.
void roundKeepingSums(const Sparse& P);

/// Reads or writes one lane of an array with `lanes` values for each index.
Array<double> laneOf(const Array<const double>& records, int lanes, int lane);
void setLane(const Array<double>& records, int lanes, int lane, const Array<const double>& values);

void scaleFirstLanes(const Array<double>& records, int lanes, int count, double factor);

/// Changes the diagonal of one lane so that its rows have the given sums. A row stays as it is unless both
/// its old and its new diagonal entry are positive.
void setRowSums(const Sparse& A, int lane, const Array<const double>& sums);

}  // namespace KForm::Details::Kernels
