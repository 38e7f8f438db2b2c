#pragma once

// A prolongator for several candidates has its entries in runs of consecutive columns, one run for each
// aggregate. The host forms a product within such a pattern run by run, with the columns of a run as lanes.

#include "linalg/KForm_ProductKernels.hpp"

namespace KForm::Details::Kernels::Host {

/// As Kernels::productOnPattern.
PatternProduct productOnPattern(const Sparse& A, const Sparse& B, int columns);

}  // namespace KForm::Details::Kernels::Host
