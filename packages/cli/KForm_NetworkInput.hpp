#pragma once

// The sensors of coverage, on rank 0.

#include "cli/KForm_Options.hpp"

namespace KForm::Details {

struct Network {
  Simplices complex;
  Table points;
  std::vector<std::string> names;
  /// How the file was read.
  std::vector<int> columns = {};
  int idColumn = 0;
  std::vector<long long> skippedLines = {};
};

Network loadNetwork(const NetworkOptions& options);

/// The sensors that --fence names, in its order.
std::vector<int> loadFence(const std::string& fence, const Network& network);

}  // namespace KForm::Details
