#pragma once

// Checks of a user's vectors, which end alike on all ranks.

#include <set>
#include <vector>

#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

/// Both are on the map, and have as many columns on all ranks, and at least one. `fault` begins the message
/// if not.
void checkVectors(const Map& map, const MultiVector& X, const MultiVector& Y, const std::string& fault);

/// The same for an operator's `apply`. It communicates only for a map or a number of columns that it has not
/// seen, so repeated calls cost nothing. All ranks make their maps together, and so agree on which are new.
class VectorCheck {
 public:
  void operator()(const Map& map, const MultiVector& X, const MultiVector& Y);

 private:
  std::vector<MapPtr> maps_;
  std::set<std::size_t> widths_;
};

}  // namespace KForm::Details
