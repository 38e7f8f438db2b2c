#pragma once

#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// Classical direct interpolation; see Kernels::directInterpolation for the formula. The coarse nodes are the
/// dense rows and a greedy independent set. The host path visits the nodes in the order of the rows, and the
/// device path in a pseudo-random order.
TransferPtr directTransfer(const System& A);

}  // namespace KForm::Details
