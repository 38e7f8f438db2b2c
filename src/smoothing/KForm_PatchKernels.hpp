#pragma once

// Exact solves on small, overlapping sets of unknowns.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// On the device path, a team takes so many members of a patch at once: a band.
inline constexpr int bandWidth = 32;

KOKKOS_INLINE_FUNCTION int endOfBand(int place, int size) {
  const int end = (place / bandWidth + 1) * bandWidth;
  return end < size ? end : size;
}

/// The Cholesky factors of a matrix's patches. Each row of a factor is stored from its first entry on, and
/// ends with the inverse of its diagonal one. On the device path, each band's whole triangle is inverted.
struct PatchFactors {
  Array<int> offsets;  ///< Of each patch among the members.
  Array<int> members;  ///< Rows of the matrix.
  Array<int> columns;  ///< The same unknowns as its columns, or -1 for one that is in no row.
  Array<int> starts;   ///< Of each member's row among the values.

  /// A patch's factor is in one of the two. The other's room for it is never touched.
  Array<double> doubles;
  Array<float> singles;
  Array<int> isSingle;  ///< For each patch.

  Array<double> work;        ///< Two for each member.
  int dropped = 0;           ///< How many members depend on the others.
  double shownRounding = 0;  ///< The most negative energy met, as a share of what the diagonal gives.
};

/// One patch's factor.
template <class Value>
struct PatchFactor {
  Value* values;
  const int* starts;  ///< From the patch's first member on.

  /// Addressed by its columns.
  struct Row {
    Value* values;
    int first;

    KOKKOS_FUNCTION Value& operator[](int column) const { return values[column - first]; }
  };

  KOKKOS_FUNCTION Row row(int place) const {
    return {values + (starts[place] - starts[0]), place + 1 - (starts[place + 1] - starts[place])};
  }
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
/// those of A. `groups` has a key for each row. Members are eliminated by ascending keys, with pivoting among
/// those of one key. A member that depends on the others is left out. On the host path, factors that are well
/// conditioned are rounded to single precision, which halves what a sweep reads of them.
PatchFactors factorisePatches(const Sparse& patches, const Array<const double>& groups, const Numbering& rows,
                              const Sparse& A, const Numbering& columns, PivotRule rule);

/// Adds to x what makes A x = b hold on each patch of the listed chunks, which must not be coupled. A chunk
/// is so many consecutive patches, which are taken in turn. b has a value for each row of A, and x for each
/// column.
void relaxPatches(const PatchFactors& factors, const Array<const int>& chunks, int chunkSize, bool isBackward,
                  const Sparse& A, const Array<const double>& b, const Array<double>& x);

}  // namespace Kernels
}  // namespace KForm::Details
