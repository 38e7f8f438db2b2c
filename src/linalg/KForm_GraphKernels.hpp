#pragma once

// Connected components by union-find, and colourings.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// For each column, the lowest one that the rows join it to. A row joins the columns in which it is not zero.
/// If there are flags, only the flagged rows count.
Array<int> componentRoots(const Sparse& links, int columns, const Array<const double>& flags);

/// Gives each column the lowest label of those with its root. Returns how many have changed.
int spreadLowest(const Array<const int>& roots, const Array<double>& labels);

/// values[indices[i]] = min(that, packed[i]). Indices may repeat.
void scatterLowest(const Array<const double>& packed, const Array<const int>& indices,
                   const Array<double>& values);

/// One round of Jones and Plassmann's colouring of a symmetric graph. The colours, -1 at first, cover the
/// ghosts. Returns how many nodes are still without one.
int colourSome(const Sparse& graph, const Numbering& nodes, const Array<double>& colours);

}  // namespace KForm::Details::Kernels
