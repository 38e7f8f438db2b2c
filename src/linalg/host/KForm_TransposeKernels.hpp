#pragma once

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details::Kernels::Host {

Sparse transpose(const Sparse& matrix, int columns);

}  // namespace KForm::Details::Kernels::Host
