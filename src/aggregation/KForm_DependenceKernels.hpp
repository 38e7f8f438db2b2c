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

/// The entries of the graph that join rows with equal hashes, which cover the ghosts too.
Sparse equalNeighbours(const Sparse& graph, const Array<const double>& hashes);

/// Lowers each row's label to that of its neighbours. Returns how many changed.
int lowerLabels(const Sparse& graph, const Array<double>& labels);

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
