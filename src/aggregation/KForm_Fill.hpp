#pragma once

// Where smoothing a prolongator would fill the coarse matrix. On a mesh, a node has few aggregates within
// three links. On a graph with links to everywhere it has most of them. Such a graph is also well
// conditioned, so its prolongator needs no smoothing. Every function is called on all ranks.

#include "linalg/KForm_Matrix.hpp"

namespace KForm::Details {

/// The length of each row of P^T A^T P, estimated from the patterns and a random share of the columns. With a
/// small share it costs little more than reading P's pattern.
Array<double> galerkinRowLengths(const Matrix& P, const Matrix& A, double share);

/// Whether P^T A P would be costly, and for another reason than a mesh could give. P is the smoothed
/// prolongator, T the tentative one, and `budget` the number of the finest level's entries.
///
/// The *work* is the number of multiplications in A P. The product is costly if it has more entries than the
/// budget, or if the work is over 16 budgets. It is no mesh's if its rows are over 10 times as long as A's,
/// if it is nearly full and not small, or if the work is over 100 budgets.
bool wouldFill(const Matrix& P, const Matrix& T, const Matrix& A, double budget);

/// 1 for each row of P that causes fill, and 0 for the others. Such a row has more than 16 entries, or it
/// reaches an aggregate whose row of P^T A P is longer than the aggregate's rows of A together. A node in no
/// aggregate has no row of T to fall back on, so only its length counts.
Array<double> fillingRows(const Matrix& P, const Matrix& T, const Matrix& A);

}  // namespace KForm::Details
