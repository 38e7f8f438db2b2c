#pragma once

// Fields, which store several values for each index side by side, and their copies from and to column
// vectors.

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

/// Copy columns first, ..., first + lanes - 1 to the lanes of one array, and back. Packing fills the lanes
/// beyond the last column with zeros.
void packColumns(const Columns& columns, int first, int lanes, const Array<double>& packed);

void unpackColumns(const Array<const double>& packed, int first, int lanes, const WritableColumns& columns);

/// Reads or writes one lane of an array with `lanes` values for each index.
Array<double> laneOf(const Array<const double>& records, int lanes, int lane);
void setLane(const Array<double>& records, int lanes, int lane, const Array<const double>& values);

void scaleFirstLanes(const Array<double>& records, int lanes, int count, double factor);

}  // namespace Kernels
}  // namespace KForm::Details
