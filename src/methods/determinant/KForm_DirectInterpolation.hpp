#pragma once

#include "linalg/KForm_Transfer.hpp"

namespace KForm::Details {

/// Direct interpolation from an independent set of the nodes, which is chosen greedily: in their order or, on
/// the device path, in a random one.
TransferPtr directTransfer(const System& A);

}  // namespace KForm::Details
