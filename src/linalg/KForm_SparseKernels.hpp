#pragma once

// A rank's rows of a sparse matrix, and the kernels that rearrange them.

#include "base/KForm_Arrays.hpp"

namespace KForm::Details {

/// Compressed rows with `lanes` values for each entry. The columns of a row are in no particular order.
template <class Index, class Value>
struct CompressedRows {
  int rows = 0;
  int lanes = 1;
  Array<int> offsets;
  Array<Index> columns;
  Array<Value> values;

  int entries() const { return static_cast<int>(columns.size()); }
  std::size_t bytes() const {
    return offsets.size() * sizeof(int) + columns.size() * sizeof(Index) + values.size() * sizeof(Value);
  }

  /// Allocates a matrix whose row i has counts[i] entries. `counts` has a spare last element, and becomes the
  /// offsets in place.
  static CompressedRows fromCounts(const Array<int>& counts, int lanes) {
    const std::size_t entries = Kernels::countsToOffsets(counts);
    return {static_cast<int>(counts.size()) - 1, lanes, counts, allocate<Index>("columns", entries),
            allocate<Value>("values", entries * lanes)};
  }
};

/// Columns count the rank's own indices first, then its ghosts.
using Sparse = CompressedRows<int, double>;

/// The form in which rows travel between ranks.
using GlobalRows = CompressedRows<GlobalIndex, double>;

/// The global indices behind a rank's columns: a range that it owns, then its ghosts in ascending order.
struct Numbering {
  GlobalIndex first = 0;
  int owned = 0;
  Array<GlobalIndex> ghosts;

  int size() const { return owned + static_cast<int>(ghosts.size()); }
  KOKKOS_FUNCTION GlobalIndex global(int j) const { return j < owned ? first + j : ghosts(j - owned); }
};

namespace Kernels {

/// The matrix with a one in column columns[i] of row i.
Sparse selection(const Array<int>& columns);

Sparse transpose(const Context& context, const Sparse& matrix, int columns);

int longestRow(const Sparse& matrix);

/// Drops from a matrix of one lane the entries with |a_ij| <= max(least, tolerance * max_k |a_ik|).
Sparse withoutZeros(const Sparse& matrix, double tolerance = 0, double least = 0);

/// The listed rows, with global column indices.
GlobalRows globalRows(const Sparse& matrix, const Array<const int>& rows, const Numbering& numbering);

template <class Index>
CompressedRows<Index, double> stack(const CompressedRows<Index, double>& top,
                                    const CompressedRows<Index, double>& bottom);

/// A view of the first rows, on the matrix's arrays.
Sparse firstRows(const Sparse& matrix, int rows);

/// Row rows[r] of the result is row r of the replacements.
Sparse withRowsReplaced(const Sparse& matrix, const Array<const int>& rows, const Sparse& replacements);

/// The global indices of the ghosts that occur among the columns.
Array<GlobalIndex> usedGhosts(const Array<const int>& columns, const Numbering& numbering);

/// Those indices that lie outside the owned range, with repeats.
Array<GlobalIndex> foreignIndices(const Array<const GlobalIndex>& indices, GlobalIndex first, int owned);

Array<int> localIndices(const Array<const GlobalIndex>& indices, const Numbering& numbering);

/// table[indices[i]] for each i. Where the table changes nothing, the indices themselves.
Array<int> renumbered(const Array<int>& indices, const Array<const int>& table);

/// Writes the lanes as one scalar matrix, in which lane l of index i is i * lanes + l. With `rowLanes` 1, the
/// lanes of a row stay one row. Zeros are dropped. If there is a `spareDiagonal`, an empty row u gets the
/// diagonal entry spareDiagonal[u], or 1 if that value is not positive.
Sparse interleave(const Sparse& matrix, int rowLanes, const Array<const double>& spareDiagonal);

/// Row i has an entry in the global column columns[i] unless isPresent[i] is zero. The values are not set.
GlobalRows rowsOfOneEntry(const Array<const double>& columns, const Array<const double>& isPresent,
                          int lanes);

/// Row i has values[i] in the global column columns[i], or is empty where the value is zero.
GlobalRows singleEntries(const Array<const double>& columns, const Array<const double>& values);

}  // namespace Kernels
}  // namespace KForm::Details
