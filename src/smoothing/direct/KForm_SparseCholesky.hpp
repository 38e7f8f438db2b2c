#pragma once

// The factorisation L D L^T of a sparse, positive semi-definite block, on the host. Trilinos's factorisations
// need a definite matrix, and a shift to make it definite amplifies the rounding in the null space until CG
// stalls.

#include <vector>

#include "linalg/KForm_SparseKernels.hpp"
#include "smoothing/direct/KForm_CholeskyKernels.hpp"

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

/// An elimination order by approximate minimum degree (AMD).
Elimination eliminationOf(const HostGraph& graph);

/// Orders A by AMD, and factorises it by supernodes, with pivoting inside each. An unknown whose pivot may be
/// rounding counts as dependent on the others, and is zero in every solution. If negative pivots show more
/// rounding than was assumed, A is factorised again with a larger tolerance.
///
/// A has one lane, and no ghosts among its columns.
Kernels::CholeskyFactor choleskyFactor(const Context& context, const Sparse& A);

}  // namespace KForm::Details
