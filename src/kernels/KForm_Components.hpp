#pragma once

// Connected components by union-find.

#include "kernels/KForm_Sparse.hpp"

namespace KForm::Details::Kernels {

/// For each column, the lowest one that the rows join it to. A row joins the columns in which it is not zero.
/// If there are flags, only the flagged rows count.
Array<int> componentRoots(const Sparse& links, int columns, const Array<const double>& flags);

/// Gives each column the lowest label of those with its root. Returns how many have changed.
int spreadLowest(const Array<const int>& roots, const Array<double>& labels);

/// values[indices[i]] = min(that, packed[i]). Indices may repeat.
void scatterLowest(const Array<const double>& packed, const Array<const int>& indices,
                   const Array<double>& values);

}  // namespace KForm::Details::Kernels
