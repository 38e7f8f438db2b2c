#pragma once

// Several values for each index, side by side, and their copies from and to columns.

#include "base/KForm_Arrays.hpp"

namespace KForm::Details {

/// A few values for each cell of one dimension, cell after cell.
struct Field {
  int width = 0;
  Array<double> values;
};

/// Vectors stored one after another, as in a Tpetra::MultiVector.
using Columns = Kokkos::View<const double**, Kokkos::LayoutLeft, MemorySpace>;

using WritableColumns = Kokkos::View<double**, Kokkos::LayoutLeft, MemorySpace>;

namespace Kernels {

Field fieldOf(const Columns& columns);

/// Between the columns from `first` on and the lanes of one array. Lanes beyond the last column are zero.
void packColumns(const Columns& columns, int first, int lanes, const Array<double>& packed);

void unpackColumns(const Array<const double>& packed, int first, int lanes, const WritableColumns& columns);

}  // namespace Kernels
}  // namespace KForm::Details
