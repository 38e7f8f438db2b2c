#pragma once

// Checks of a user's vectors. They pass or throw on all ranks together.

#include <set>
#include <vector>

#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

/// Throws unless X and Y are on the map and have the same number of columns, at least one, on all ranks. The
/// error message begins with `fault`.
void checkVectors(const Map& map, const MultiVector& X, const MultiVector& Y, const std::string& fault);

/// checkVectors for an operator's `apply`. It communicates only for a map or a number of columns that it has
/// not seen, so repeated calls cost nothing. All ranks make their maps together, and so agree on which are
/// new.
class VectorCheck {
 public:
  void operator()(const Map& map, const MultiVector& X, const MultiVector& Y);

 private:
  std::vector<MapPtr> maps_;
  std::set<std::size_t> widths_;
};

}  // namespace KForm::Details
