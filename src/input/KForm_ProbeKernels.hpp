#pragma once

// Cheap tests of a user's matrix of one lane, with random vectors and samples.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

struct Survey {
  /// u^T A v - v^T A u for random u and v, with A restricted to its unconstrained rows and columns and scaled
  /// to a unit diagonal. Not finite if an entry of A is not finite.
  double asymmetry = 0;
  /// Rows that couple a constrained unknown to a free one, or are constrained and have a negative diagonal.
  int couplings = 0;
  int zeros = 0;  ///< Zeros on the diagonal.
};

/// Evidence on whether a derivative D belongs to A, from a sample of D's columns. Here a column's *star* is
/// the set of rows in which it has entries, such as the edges at a node, and those rows are its *members*. If
/// D belongs to A, then A couples the members of a star, and the column has a low energy or no other signs
/// lower it much.
struct StarVotes {
  /// Unconstrained members of the sampled stars.
  int members = 0;
  /// Members that A couples to no other member, and most strongly to a row that is far away in D's graph.
  int uncoupled = 0;
  /// Stars that were examined whole. The counts below are among these.
  int stars = 0;
  int misoriented = 0;  ///< Stars on which other signs give the column a far lower energy.
  int judged = 0;       ///< Stars for which this rank can tell whether they are broken.
  int broken = 0;       ///< Judged stars that have an uncoupled member, or that A splits into parts.
};

namespace Kernels {

/// `isConstrained` flags the constrained or penalised rows. It and `diagonal` cover the ghosts.
Survey survey(const Context& context, const Sparse& A, const Numbering& columns,
              const Array<const double>& diagonal, const Array<const double>& isConstrained);

/// A copy in which the flagged rows and columns hold only the magnitude of their diagonal entry.
Sparse decoupled(const Sparse& A, const Array<const double>& isConstrained);

/// The first row that is not flagged, and has a zero on its diagonal but another entry above rounding, or a
/// negative diagonal entry if `countsNegative`. Without one, A.rows. The arrays cover the ghosts.
int firstMultiplier(const Sparse& A, const Array<const double>& diagonal,
                    const Array<const double>& isConstrained, bool countsNegative);

/// The largest |a_ij| / sqrt(d_i d_j), and the largest d_i / d_j where a_ij is not zero. Both go over the
/// positive d_i and d_j. The diagonal d covers the ghosts.
double largestCoupling(const Sparse& A, const Array<const double>& diagonal);
double largestJump(const Sparse& A, const Array<const double>& diagonal);

/// `stars` is the transposed derivative. Rows flagged in `isConstrained` are not members, and a star with
/// such a row counts only towards `members` and `uncoupled`.
StarVotes starVotes(const Sparse& A, const Sparse& derivative, const Sparse& stars,
                    const Array<const double>& isConstrained);

/// Estimates how many eigenvectors of this rank's diagonal block of A are near its null space, so that Jacobi
/// cannot damp them. For a vector x of random signs, the estimate is
///
///   |(I - S A S)^60 x|^2,   S = diag(sum_j |A_ij|)^(-1/2).
///
/// Its mean is the sum of (1 - lambda)^120 over the eigenvalues lambda of S A S.
double softModes(const Sparse& A);

}  // namespace Kernels
}  // namespace KForm::Details
