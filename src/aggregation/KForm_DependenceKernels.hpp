#pragma once

// Finding the rows of a matrix that are multiples of each other (Bell and Olson, Algorithms 2 and 3). A row's
// "lead" is its entry in the lowest global column. Each row is divided by its lead and hashed, and rows with
// equal hashes count as dependent. The "label" of a set of dependent rows is its lowest global row, held in a
// double so that a halo can carry it.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

struct RowKeys {
  /// For each row, a hash of its global columns and of its values divided by its lead: two doubles of 52 bits
  /// each. Both are zero for an empty row.
  Array<double> hashes;
  Array<double> leads;        ///< The value in the lowest global column; zero for an empty row.
  Array<double> leadColumns;  ///< The global column of the lead.
};

namespace Kernels {

RowKeys rowKeys(const Sparse& rows, const Numbering& columns);

/// Links between the columns that share a row of `matrix` and have equal hashes, each link as a row of two
/// entries. In a row of `matrix`, every column is linked to the first one with its hash. `hashes` belongs to
/// the columns, ghosts included, and a column whose hash is zero gets no link.
Sparse equalPairs(const Sparse& matrix, const Array<const double>& hashes);

/// For each nonempty row, one entry in its lead column, with four lanes: the two halves of the hash, the
/// label, and the lowest label, which starts as the row's own.
GlobalRows keysAtLeads(const RowKeys& keys, const Array<const double>& labels);

/// `byLead` is the transpose of keysAtLeads. Sets each entry's last lane to the lowest label among the
/// entries of its row that have the same hash.
void findLowestLabels(const Sparse& byLead);

/// Copies the results of findLowestLabels into `labels`. `atLeads` is `byLead` transposed back.
void takeLowestLabels(const Sparse& atLeads, const Array<double>& labels);

/// A row for each nonempty local row i that is the lowest of its set, with 1 / leads(i) in column i. `first`
/// is the global index of local row 0.
Sparse representatives(const Array<const double>& labels, const Array<const double>& leads,
                       GlobalIndex first);

}  // namespace Kernels
}  // namespace KForm::Details
