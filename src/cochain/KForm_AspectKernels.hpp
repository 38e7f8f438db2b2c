#pragma once

// The aspect (longest edge / least height) of a mesh's tetrahedra or triangles. The cells are not given: they
// are found as the cliques of the graph of the edges.

#include "cochain/KForm_FormKernels.hpp"

namespace KForm::Details::Kernels {

/// One entry for each row of the gradient that has two nodes. Its column is the node with the lower global
/// index, and its value is the global index of the other node. The other rows are empty.
Sparse higherEnds(const Sparse& gradient, const Numbering& nodes);

/// For each node, -aspect^2 of its worst cell, or zero if no cell of the node has an aspect above `least`.
/// The sign lets threads and ranks combine their results by a minimum. Cells are tetrahedra, or triangles if
/// the points have two axes.
///
/// Row i of `above` lists the neighbours of owned node i that have a higher global index. `lists` has the
/// same rows with global columns, followed by the rows of the ghosts. `points` and the result cover the
/// ghosts too.
Array<double> largestAspectRatios(const Sparse& above, const GlobalRows& lists, const Field& points,
                                  const Periods& periods, double least);

/// The distance between the first and the last node of each row of a gradient.
Array<double> edgeLengths(const Sparse& gradient, const Field& points);

}  // namespace KForm::Details::Kernels
