#pragma once

// Questions about the graph of a matrix. Every function is called on all ranks.

#include <optional>
#include <vector>

#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

/// The global index of each of a rank's indices of a contiguous map.
Array<double> globalIndicesOf(const Map& map);

/// For each owned column, the lowest global column that the rows join it to. A row joins the columns in which
/// it is not zero. If there are flags, only the flagged rows count.
Array<double> componentLabels(const Matrix& links, const Array<const double>& flags = {});

/// The square matrix whose row i has weights[i] in the global column labels[i], or is empty where that is
/// zero.
Matrix merging(const MapPtr& map, const Array<const double>& labels, const Array<const double>& weights);

/// A row for each of the listed columns of A, with a one in that column.
Matrix columnSelection(const Matrix& A, const Array<int>& columns);

/// Selects the flagged indices, each on the rank that owns its label. Where over `most` have the same, they
/// stay on their own.
Matrix gatheredComponents(const MapPtr& map, const Array<double>& labels, const Array<double>& flags,
                          double most);

/// This rank's rows, colour by colour. The graph, which need not be symmetric, joins no two of one colour.
std::vector<Array<int>> colourClasses(const Matrix& couplings);

/// 1 for each row that is far longer than the average, as that of an electrode or a port is. Empty if no rank
/// has one. A product that passes through such a row grows with the square of its length.
std::optional<Array<double>> denseRows(const Matrix& A);

/// A, but its dense rows hold only a zero on the diagonal.
Matrix withoutDenseRows(const Matrix& A);

/// A matrix of one lane without the entries of its dense columns.
Matrix withoutDenseColumns(const Matrix& A);

}  // namespace KForm::Details
