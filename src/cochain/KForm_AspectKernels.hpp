#pragma once

// The shapes of a mesh's tetrahedra or triangles, which are the cliques of its edges.

#include "cochain/KForm_FormKernels.hpp"

namespace KForm::Details::Kernels {

/// For each row of a gradient that has two nodes, the global index of the higher one in the column of the
/// lower. The other rows are empty.
Sparse higherEnds(const Sparse& gradient, const Numbering& nodes);

/// For each node, the least of -aspect^2 over its cells whose aspect, the longest edge over the least height,
/// is above `least`. Zero if it has none. Cells are tetrahedra, or triangles if the points have two axes. Row
/// i of `above` lists the neighbours of node i that have a higher global index. `lists` has those of the
/// ghosts too, as have the points and the result.
Array<double> worstAspects(const Sparse& above, const GlobalRows& lists, const Field& points,
                           const Periods& periods, double least);

/// The distance between the first and the last node of each row of a gradient.
Array<double> edgeLengths(const Sparse& gradient, const Field& points);

}  // namespace KForm::Details::Kernels
