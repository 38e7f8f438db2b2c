#pragma once

// The sensors of coverage, on rank 0.

#include "cli/KForm_Options.hpp"

namespace KForm::Details {

struct Network {
  Simplices complex;
  Table points;
  std::vector<std::string> names;
};

Network loadNetwork(const NetworkOptions& options);

/// The sensors that --fence names, in its order.
std::vector<int> loadFence(const std::string& fence, const Network& network);

}  // namespace KForm::Details
