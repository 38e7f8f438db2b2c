#pragma once

// Finding the rows of a matrix that are multiples of each other (Bell and Olson, Algorithms 2 and 3).
// Each set gets a label: its lowest global row, held in a double so that a halo can carry it.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

struct RowKeys {
  /// Two numbers for each row: a hash of 104 bits of its global columns, and of its values over its lead.
  Array<double> hashes;
  Array<double> leads;        ///< The value in the lowest global column; zero for an empty row.
  Array<double> leadColumns;  ///< That column.
};

namespace Kernels {

RowKeys rowKeys(const Sparse& rows, const Numbering& columns);

/// Pairs of columns that share a row of the matrix and have equal hashes, as rows of two entries. They join
/// all such columns but the empty ones.
Sparse equalPairs(const Sparse& matrix, const Array<const double>& hashes);

/// Each row's hash and label, as the lanes of one entry in its lead column.
GlobalRows keysAtLeads(const RowKeys& keys, const Array<const double>& labels);

/// In the transpose of keysAtLeads, finds for each entry the lowest label with its hash in its row.
void findLowestLabels(const Sparse& byLead);

/// Reads those labels from the matrix transposed back.
void takeLowestLabels(const Sparse& atLeads, const Array<double>& labels);

/// One row for each of this rank's rows that is its own label, with 1 over its lead in that column.
Sparse representatives(const Array<const double>& labels, const Array<const double>& leads,
                       GlobalIndex first);

}  // namespace Kernels
}  // namespace KForm::Details
