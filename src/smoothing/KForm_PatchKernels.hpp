#pragma once

// Exact solves on small, overlapping sets of unknowns.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// The Cholesky factors of a matrix's patches. Each row of a factor is stored from its first entry on, and
/// ends with the inverse of its diagonal one.
struct PatchFactors {
  Array<int> offsets;  ///< Of each patch among the members.
  Array<int> members;  ///< Rows of the matrix.
  Array<int> starts;   ///< Of each member's row among the values.
  Array<double> values;
  Array<double> work;        ///< One for each member.
  int dropped = 0;           ///< How many members depend on the others.
  double shownRounding = 0;  ///< The most negative energy met, as a share of what the diagonal gives.
};

/// When a member of a patch depends on those before it.
struct PivotRule {
  double tolerance;
  /// Whether the tolerance is a share of the energy that the diagonal gives the pivot's whole vector, which
  /// is what rounding scales with. Otherwise it is a share of the member's own diagonal entry.
  bool judgesVector;
};

namespace Kernels {

/// `patches` has a row for each patch. Its columns, which `rows` numbers, are rows of A; `columns` numbers
/// those of A. A member that depends on the others is left out.
PatchFactors factorisePatches(const Sparse& patches, const Numbering& rows, const Sparse& A,
                              const Numbering& columns, PivotRule rule);

/// Adds to x what makes A x = b hold on each of the listed patches, which must not be coupled. x and b have a
/// value for each row of A. A's columns read x up to `owned`, and then the ghosts.
void relaxPatches(const PatchFactors& factors, const Array<const int>& patches, const Sparse& A, int owned,
                  const Array<const double>& b, const Array<const double>& ghosts, const Array<double>& x);

}  // namespace Kernels
}  // namespace KForm::Details
