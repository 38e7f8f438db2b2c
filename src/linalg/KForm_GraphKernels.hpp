#pragma once

// Connected components by union-find, and colourings.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// For each column, the lowest column of its connected component. A row connects all the columns in which it
/// is not zero. If there are flags, only the flagged rows count.
Array<int> componentRoots(const Sparse& links, int columns, const Array<const double>& flags);

/// A's pattern, with 1 where an entry of the given lane is at least a hundredth of both diagonal entries, and
/// 0 elsewhere. `diagonal` is that lane's, and covers the ghosts.
Sparse linksOfAlike(const Sparse& A, int lane, const Array<const double>& diagonal);

/// 1 for each row with an entry that is over a hundredth of its own diagonal entry, in a column with another
/// label. The labels cover the ghosts.
Array<double> rowsTiedElsewhere(const Sparse& A, int lane, const Array<const double>& diagonal,
                                const Array<const double>& labels);

/// Gives each column the lowest label among the columns with the same root. Returns how many labels changed.
int spreadLowest(const Array<const int>& roots, const Array<double>& labels);

/// values[j] = min(values[j], packed[i]) with j = indices[i]. Indices may repeat.
void scatterLowest(const Array<const double>& packed, const Array<const int>& indices,
                   const Array<double>& values);

/// For each column, minus the largest weight among the rows in which it has an entry, or zero. The sign lets
/// threads and ranks combine their results by a minimum.
Array<double> negatedLargestWeights(const Sparse& A, int columns, const Array<const double>& weights);

/// One round of Jones and Plassmann's colouring of a symmetric graph. Each node has a random key. A node with
/// no uncoloured neighbour of a lower key takes the lowest colour that its neighbours lack. `colours` starts
/// at -1 and covers the ghosts. Returns how many nodes are still uncoloured.
int colourSome(const Sparse& graph, const Numbering& nodes, const Array<double>& colours);

}  // namespace KForm::Details::Kernels
