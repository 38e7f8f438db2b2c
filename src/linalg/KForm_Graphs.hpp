#pragma once

// Components, colourings and dense rows of a distributed matrix's graph. Every function is called on all
// ranks.

#include <optional>
#include <vector>

#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

/// The global index of each of a rank's indices of a contiguous map.
Array<double> globalIndicesOf(const Map& map);

/// For each owned column, the lowest global column of its connected component. A row connects all the columns
/// in which it is not zero. If there are flags, only the flagged rows count.
Array<double> componentLabels(const Matrix& links, const Array<const double>& flags = {});

/// The same for the graph of one lane of A, without its weak links. So no region joins two materials whose
/// coefficients differ by orders. `diagonal` is that lane's.
Array<double> regionLabels(const Matrix& A, int lane, const Array<double>& diagonal);

/// 1 for each index that is its own label, so one index of each component.
Array<double> labelBearers(const Array<const double>& labels, const Map& indices);

/// The square matrix whose row i has weights[i] in the global column labels[i], or is empty if
/// weights[i] = 0.
Matrix labelMatrix(const Context& context, const MapPtr& map, const Array<const double>& labels,
                   const Array<const double>& weights);

/// For each owned column, the largest weight among the rows in which it has an entry, or zero. No weight may
/// be negative.
Array<double> largestInColumns(const Matrix& A, const Array<const double>& weights);

/// A row for each of the listed columns of A, with a one in that column.
Matrix columnSelection(const Matrix& A, const Array<int>& columns);

/// A selection matrix that gathers each component: it has a row for each flagged index, on the rank that owns
/// the index's label. If more than `most` flagged indices share a label, they stay on their own ranks.
Matrix gatheredComponents(const Context& context, const MapPtr& map, const Array<double>& labels,
                          const Array<double>& flags, double most);

/// This rank's rows, listed by colour. No two rows of one colour are coupled, on any ranks. The matrix need
/// not be symmetric.
std::vector<Array<int>> colourClasses(const Matrix& couplings);

/// 1 for each row that is far longer than the average, as that of an electrode or a port is. Empty if no rank
/// has one. A product that passes through such a row grows with the square of its length.
std::optional<Array<double>> denseRows(const Matrix& A);

/// A, but its dense rows hold only a zero on the diagonal.
Matrix withoutDenseRows(const Matrix& A);

/// A matrix of one lane without the entries of its dense columns.
Matrix withoutDenseColumns(const Matrix& A);

}  // namespace KForm::Details
