#pragma once

// The loops of KForm_HoleSigns.hpp. Two rows are *stiffly coupled* if A's entry is not soft beside their
// diagonal entries.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// The gradient's edges as they descend along a direction.
struct Descents {
  /// Two values for each edge: the global index of its upper end, and its slope. The index is -1 for an edge
  /// that is left out, because its upper end is flagged or it does not have two ends.
  Array<double> values;
  Sparse upperEnds;  ///< The gradient's pattern, with 1 at the upper end of each edge that is not left out.
};

/// The direction has no simple relation to the axes, and `sign` reverses it. `points` and `isLeftOut` cover
/// the ghosts.
Descents descentsOf(const Sparse& gradient, const Numbering& nodes, const Field& points,
                    const Array<const double>& isLeftOut, double sign);

/// 1 for each edge that is steeper than all the edges from the same upper end that are stiffly coupled to it.
/// `descents` and `diagonal` cover the ghosts, here and below.
Array<double> steepestEdges(const Sparse& A, const Array<const double>& diagonal,
                            const Array<const double>& descents);

/// The listed rows of A, with 1 for the row's own edge and for each stiffly coupled one from the same upper
/// end, and with 0 for the others.
Sparse linksBelowNodes(const Sparse& A, const Array<const double>& diagonal,
                       const Array<const double>& descents, const Array<const int>& rows);

/// 1 for each face that has a stiff cell on one side only. On each of its edges, only one stiffly coupled
/// face meets it. Edges that `isFixed` flags tell nothing. `curl` has a row for each column of A.
Array<double> openFaces(const Sparse& A, const Array<const double>& diagonal, const Sparse& curl,
                        const Array<const double>& isFixed);

}  // namespace KForm::Details::Kernels
