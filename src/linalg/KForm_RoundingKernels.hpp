#pragma once

// How much of a diagonal entry may be rounding. Each unknown has a bound on that, its `rounding`.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// The rounding of an assembled entry, as a share of the diagonal. Assemblers leave up to three epsilons.
inline constexpr double assemblyRounding = 0x1p-50;
/// No rounding is larger than this share, which is that of single precision.
inline constexpr double largestRounding = 1e-7;
/// Rounding shows only where it has the wrong sign. Its largest values are up to this much larger.
inline constexpr double roundingMargin = 10;

/// For each column of P and each lane, the bound on the rounding in the diagonal of P^T A P that follows from
/// that of A's rows, which has one lane or as many as P.
Array<double> propagatedRounding(const Sparse& P, int columns, const Array<const double>& rounding,
                                 int roundingLanes);

/// For each unknown, how far its 2 by 2 blocks are from semi-definite, in units of their rounding. Only
/// unknowns count whose diagonal is so far below their reference that it could be rounding. The arrays cover
/// the ghosts.
Array<double> shownRounding(const Sparse& A, const Array<const double>& diagonal,
                            const Array<const double>& reference, const Array<const double>& rounding);

/// For each unknown, the largest value among its neighbours in its lane. The values cover the ghosts.
Array<double> largestNearby(const Sparse& A, const Array<const double>& values);

/// Raises the values to `share` times the reference, in all lanes but one.
void raiseTo(const Array<double>& values, double share, const Array<const double>& reference, int lanes,
             int sparedLane);

/// Multiplies each value by the larger of 1 and `margin` times its factor.
void inflate(const Array<double>& values, double margin, const Array<const double>& factors);

/// Whether single precision holds all the values exactly.
bool fitsSingles(const Array<const double>& values);

/// Rounds the entries of a prolongator to single precision so that a row whose sum is one keeps it exactly.
void roundKeepingSums(const Sparse& P);

/// One lane of records of the given width, and the way back.
Array<double> laneOf(const Array<const double>& records, int lanes, int lane);
void setLane(const Array<double>& records, int lanes, int lane, const Array<const double>& values);

void scaleFirstLanes(const Array<double>& records, int lanes, int count, double factor);

/// Changes the diagonal of one lane so that its rows have the given sums. Rows with a zero diagonal stay.
void setRowSums(const Sparse& A, int lane, const Array<const double>& sums);

}  // namespace KForm::Details::Kernels
