#pragma once

// The size of a product of sparse matrices, without forming it.
//
// A *sketch* stands for a set of columns. A random share of all columns is sampled, and each of those has one
// bit of a word. A set's sketch has the bits of its sampled columns. So the sketch of a union is an OR, and
// the number of bits tells the size of the set (linear counting, by Whang, Vander-Zanden and Taylor).

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

/// As wide as a global index, so that a halo can carry it as one.
using Sketch = GlobalIndex;

namespace Kernels {

/// The sketch of each column alone. It depends only on the global index.
Array<Sketch> columnSketches(const Numbering& columns, double share);

/// For each row, the union of the sketches of its columns.
Array<Sketch> unionsOfRows(const Sparse& A, const Array<const Sketch>& ofColumns);

/// Adds the sketch of each row to those of its columns.
void addToColumns(const Sparse& A, const Array<const Sketch>& ofRows, const Array<Sketch>& ofColumns);

/// The estimated size of each set. It cannot exceed about 300 / share.
Array<double> sizesOfSets(const Array<const Sketch>& sketches, double share);

/// The sum over the rows of their length in A times their length in B.
double sumOfLengthProducts(const Context& context, const Sparse& A, const Sparse& B);

/// For each aggregate, the entries that A has in its rows. T is the tentative prolongator.
Array<double> entriesOfAggregates(const Sparse& A, const Sparse& T, int aggregates);

/// Sets flags[i] to 1 if row i of P has a column whose value is positive, unless row i of T is empty.
void flagRowsWithPositiveColumn(const Sparse& P, const Sparse& T, const Array<const double>& ofColumns,
                                const Array<double>& flags);

}  // namespace Kernels
}  // namespace KForm::Details
