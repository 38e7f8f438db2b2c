#pragma once

// The loops of KForm_HoleSigns.hpp. Two rows are *stiffly coupled* if A's entry is not soft beside their
// diagonal entries.

#include "linalg/KForm_FieldKernels.hpp"
#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// Three values for each edge: the global indices of its upper and its lower end, and its slope squared, with
/// the sign of its rise from the row's first entry to its second. An index is -1 if that end is flagged in
/// `isLeftOut`, or the edge does not have two ends. Up is a direction with no simple relation to the axes.
/// `points` and `isLeftOut` cover the ghosts.
///
/// Both directions are tested at once. *End* 2 i is the upper end of edge i, and 2 i + 1 the lower. Two ends
/// are *siblings* if they are of the same kind and at the same node, and their edges are stiffly coupled.
Array<double> descentsOf(const Sparse& gradient, const Numbering& nodes, const Field& points,
                         const Array<const double>& isLeftOut);

/// 1 for each end whose edge is steeper than those of all its siblings. `descents` covers the ghosts, here
/// and in linksOfEnds.
Array<double> steepestEnds(const Sparse& A, const Array<const double>& diagonal,
                           const Array<const double>& descents);

/// Two values for each of the gradient's `nodes` columns: how many flagged upper ends it has, and how many
/// lower ones.
Array<double> countEnds(const Sparse& gradient, int nodes, const Array<const double>& descents,
                        const Array<const double>& flags);

/// The ends whose count, as from countEnds, is above 1.
Array<int> crowdedEnds(const Sparse& gradient, const Array<const double>& descents,
                       const Array<const double>& counts);

/// A row for each listed end, with 1 in the global columns that `places` gives it and its siblings. `places`
/// and `diagonal` cover the ghosts.
GlobalRows linksOfEnds(const Sparse& A, const Array<const double>& diagonal,
                       const Array<const double>& descents, const Array<const int>& ends,
                       const Array<const double>& places);

/// The gradient's pattern, with 1 at each edge's end of the given kind, 0 or 1, and with 0 elsewhere.
Sparse endsOfKind(const Sparse& gradient, const Array<const double>& descents, int kind);

/// 1 for each face that has a stiff cell on one side only. On each of its edges, only one stiffly coupled
/// face meets it. Edges that `isFixed` flags tell nothing. `curl` has a row for each column of A.
Array<double> openFaces(const Sparse& A, const Array<const double>& diagonal, const Sparse& curl,
                        const Array<const double>& isFixed);

}  // namespace KForm::Details::Kernels
