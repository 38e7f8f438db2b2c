#pragma once

// A triangular factor in a form that a device can solve with. Substitution takes the s columns of a separator
// one after the other. With the separator's own triangle inverted, it takes them all at once.

#include <cstddef>
#include <vector>

namespace KForm::Details {

/// The columns of a unit lower triangle, below its diagonal.
struct HostColumns {
  std::vector<std::size_t> starts = {0};
  std::vector<int> rows;
  std::vector<double> values;
};

/// Consecutive columns S form a block, with the rows R below it. Its columns hold L(R, S) L(S, S)^-1 in the
/// rows R, and what -L(S, S)^-1 has below its diagonal in the rows n + S, where n is the order of L.
struct InvertedFactor {
  HostColumns columns;
  std::vector<int> heights;  ///< For each column, the longest chain of blocks that its own waits for.
};

/// `ends` has the end of each column's supernode, whose columns have the same rows below it.
InvertedFactor invertedFactor(const HostColumns& L, const std::vector<int>& ends);

}  // namespace KForm::Details
