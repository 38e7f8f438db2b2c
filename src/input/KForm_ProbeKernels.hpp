#pragma once

// Cheap questions to a user's matrix of one lane.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

struct Survey {
  /// u^T A v - v^T A u for random u and v, on the free rows scaled to a unit diagonal. Not finite if an entry
  /// is not.
  double asymmetry = 0;
  int couplings = 0;  ///< Rows in which a constrained unknown and a free one meet.
  int zeros = 0;      ///< On the diagonal.
};

/// What the matrix says about a sample of the stars: the rows that one column of a derivative reaches.
struct StarVotes {
  int members = 0;
  int uncoupled = 0;  ///< Members that the matrix couples to no other, and most strongly to a row far away.
  int stars = 0;
  int misoriented = 0;  ///< Stars on which other signs give the column a far lower energy.
  int judged = 0;       ///< Stars of which this rank can tell whether they are broken.
  int broken = 0;  ///< Those of them that have an uncoupled member, or that the matrix couples only in part.
};

namespace Kernels {

/// The diagonal and the flags of the constrained or penalised rows cover the ghosts.
Survey survey(const Sparse& A, const Numbering& columns, const Array<const double>& diagonal,
              const Array<const double>& isConstrained);

/// A copy in which the flagged rows and columns hold only the magnitude of their diagonal entry.
Sparse decoupled(const Sparse& A, const Array<const double>& isConstrained);

/// `stars` is the transposed derivative. Flagged rows are no members, and their stars have no vote.
StarVotes starVotes(const Sparse& A, const Sparse& derivative, const Sparse& stars,
                    const Array<const double>& isConstrained);

/// Estimates how many modes of A's block on its own rows are near its kernel: those that Jacobi cannot damp.
double softModes(const Sparse& A);

}  // namespace Kernels
}  // namespace KForm::Details
