#pragma once

#include <set>
#include <string>
#include <vector>

namespace KForm::Details {

/// Tells one part of a split mesh from a whole one, by the partitions of its cells.
class GmshPartitions {
 public:
  long long count = 0;  ///< If the file says so.

  /// For each element, or each block of them. A negative partition has it as a ghost.
  void note(int dimension, const std::vector<int>& partitions);

  void refusePart(const std::string& name) const;

 private:
  int dimension_ = -1;
  std::set<long long> common_;  // Those that have all the elements of the highest dimension.
  bool hasGhosts_ = false;
};

}  // namespace KForm::Details
