#pragma once

// Exact solves on patches, which are small, overlapping sets of unknowns. A patch's unknowns are its
// *members*, and a member's *place* is its position in the patch's factor. A *group* is a set of members that
// may be exchanged by pivoting.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// On the device path, a team solves for this many consecutive members at once. They are a *band*.
inline constexpr int bandWidth = 32;

KOKKOS_INLINE_FUNCTION int endOfBand(int place, int size) {
  const int end = (place / bandWidth + 1) * bandWidth;
  return end < size ? end : size;
}

/// The Cholesky factors of a matrix's patches, in skyline storage: each row runs from its first entry to the
/// diagonal, which is stored as its reciprocal. On the device path, each band's whole diagonal block is
/// inverted. A complex matrix has factors of twice the length; see KForm_ComplexPatchKernels.hpp.
struct PatchFactors {
  Array<int> offsets;  ///< Where each patch starts in `members`.
  Array<int> members;  ///< Rows of the matrix.
  Array<int> columns;  ///< Each member's column in the matrix, or -1 if no local row has that column.
  Array<int> starts;   ///< Where each member's row of the factor starts in the values.

  /// Each factor is in one of these two arrays, as isSingle says. Its range in the other is never touched.
  Array<double> doubles;
  Array<float> singles;
  Array<int> isSingle;  ///< For each patch.

  Array<double> work;           ///< Two values for each member.
  double damping = 1;           ///< The share of each correction that is taken.
  int dropped = 0;              ///< How many members depend on the others.
  double observedRounding = 0;  ///< The largest -pivot / (v^T diag(A) v); see PivotRule.
};

/// One patch's factor.
template <class Value>
struct PatchFactor {
  Value* values;
  const int* starts;  ///< From the patch's first member on.

  /// A row of the factor, indexed by the column.
  struct Row {
    Value* values;
    int first;

    KOKKOS_FUNCTION Value& operator[](int column) const { return values[column - first]; }
  };

  KOKKOS_FUNCTION Row row(int place) const {
    return {values + (starts[place] - starts[0]), place + 1 - (starts[place + 1] - starts[place])};
  }
};

/// A member counts as dependent on earlier ones if its pivot is at most tolerance * scale.
struct PivotRule {
  double tolerance;
  /// If set, the scale is v^T diag(A) v, where v is the vector whose energy v^T A v the pivot is. Rounding is
  /// proportional to that scale. Otherwise the scale is the member's own diagonal entry.
  bool judgesVector;
};

namespace Kernels {

/// Row p of `patches` lists the members of patch p, as rows of A. `rows` and `columns` give the global
/// indices of A's rows and columns. `groups` has a key for each row of A. Members of equal keys form a
/// group, with pivoting among them, and dependent members are left out. The groups are eliminated by
/// ascending keys or, on the host path, in an order that keeps the factor small. On the host path,
/// well-conditioned factors are rounded to single precision, which halves what a sweep reads of them.
PatchFactors factorisePatches(const Context& context, const Sparse& patches,
                              const Array<const double>& groups, const Numbering& rows, const Sparse& A,
                              const Numbering& columns, PivotRule rule);

/// For each patch S of the listed chunks, x[S] += damping A(S, S)^-1 (b - A x)[S]. A *chunk* is `chunkSize`
/// consecutive patches, which are relaxed in turn. The chunks run in parallel, so they must not be coupled. b
/// has a value for each row of A, and x for each column.
void relaxPatches(const Context& context, const PatchFactors& factors, const Array<const int>& chunks,
                  int chunkSize, bool isBackward, const Sparse& A, const Array<const double>& b,
                  const Array<double>& x);

}  // namespace Kernels
}  // namespace KForm::Details
