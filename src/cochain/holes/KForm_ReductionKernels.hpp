#pragma once

// The choice of pivots for one step of KForm_Reduction.hpp. Values for the columns cover the ghosts. Threads
// and ranks combine such values by a minimum.

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels {

/// The pivot that each row asks for.
struct PivotBids {
  Array<int> entries;    ///< For each row, the pivot's place among D's entries, or -1.
  Array<double> keys;    ///< For each row. Of two bids that conflict, the one with the lower key wins.
  Array<double> lowest;  ///< For each column, the lowest key among the bidding rows that have an entry in it.
  Array<double> lowestAsPivot;  ///< The same among the rows that ask for it as their pivot.
};

/// Each row asks for its smallest column. Among rows of one length, the largest goes first if there are sizes
/// of rows, and otherwise the one with the smallest pivot column. All sizes are positive.
struct PivotSizes {
  Array<const double> ofColumns;
  Array<const double> ofRows = {};
};

/// A row may eliminate column j if it has at most longest[j] entries, and is not soft beside the column's
/// stiffest row. Ties are broken by random numbers, which start at `seed`.
PivotBids pivotBids(const Sparse& D, const Array<const double>& weights, const Array<const double>& stiffest,
                    const Array<const double>& longest, const PivotSizes& sizes, std::uint64_t seed);

/// For each row whose bid has won, the entry -1 / pivot in the pivot's column. The other rows are empty. No
/// row that has won has an entry in the pivot column of another, and the lowest bid always wins.
Sparse wonPivots(const Sparse& D, const PivotBids& bids);

/// `longest` for pivotBids: any length for a column of at most two entries or one that is flagged in
/// `isForced`, none for one that is flagged in `isBarred`, and otherwise 2. An empty array flags nothing.
Array<double> longestPivotRows(const Array<const double>& entries, const Array<const double>& isForced,
                               const Array<const double>& isBarred);

/// 1 where the present weight is soft beside the former one, and otherwise 0.
Array<double> softenedFlags(const Array<const double>& present, const Array<const double>& former);

}  // namespace KForm::Details::Kernels
