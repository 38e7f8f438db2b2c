#pragma once

// The factorisation of a sparse, positive semi-definite block, on the host. The factorisations of Trilinos
// need a definite matrix, and a shift that makes it so amplifies the rounding in the kernel until CG stalls.

#include <vector>

#include "linalg/KForm_SparseKernels.hpp"
#include "smoothing/KForm_CholeskyKernels.hpp"

namespace KForm::Details {

/// The pattern of a symmetric matrix on the host.
struct HostGraph {
  std::vector<int> offsets = {0};
  std::vector<int> columns;

  int size() const { return static_cast<int>(offsets.size()) - 1; }
};

struct Elimination {
  std::vector<int> order;
  double operations = 0;  ///< The multiplications of a factorisation in that order.
};

/// By approximate minimum degree.
Elimination eliminationOf(const HostGraph& graph);

/// A has one lane, and no ghosts among its columns. An unknown whose pivot may be rounding depends on the
/// others, and stays zero.
Kernels::CholeskyFactor choleskyFactor(const Sparse& A);

}  // namespace KForm::Details
