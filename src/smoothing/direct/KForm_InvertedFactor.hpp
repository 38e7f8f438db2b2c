#pragma once

// A triangular factor in a form that a device can solve with. Substitution must take the columns of a
// separator one after the other. With the separator's diagonal block inverted, it takes them all in parallel.

#include <cstddef>
#include <vector>

namespace KForm::Details {

/// The columns of a unit lower triangle, below its diagonal.
struct HostColumns {
  std::vector<std::size_t> starts = {0};
  std::vector<int> rows;
  std::vector<double> values;
};

/// L, of order n, in blocks of consecutive columns S. With R the rows below S, a block's columns hold
///   L(R, S) L(S, S)^-1                      in the rows R, and
///   the strict lower part of -L(S, S)^-1    in the rows n + S.
struct InvertedFactor {
  HostColumns columns;
  std::vector<int> heights;  ///< For each column, the longest chain of blocks that its block depends on.
};

/// ends[k] is one past the last column of column k's supernode. A supernode's columns have the same rows
/// below it.
InvertedFactor invertedFactor(const HostColumns& L, const std::vector<int>& ends);

}  // namespace KForm::Details
