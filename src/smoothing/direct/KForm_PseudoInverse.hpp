#pragma once

#include <optional>

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

struct PseudoInverse {
  Sparse matrix;    ///< Of one lane, with row i * lanes + l for lane l of row i.
  int dropped = 0;  ///< The number of eigenvalues that count as zero.
};

/// S (S A S)^+ S for a small symmetric matrix A, with S = diag(bounds)^(-1/2). Eigenvalues of S A S up to
/// `tolerance` count as zero, and negative ones are left out too. Without a tolerance, `bounds` must be the
/// rounding of A's diagonal. The threshold is then a small multiple of that rounding, and rises if negative
/// eigenvalues show more.
///
/// Runs on the host, through LAPACK, one connected component at a time.
PseudoInverse pseudoInverse(const GlobalRows& A, const std::vector<double>& bounds,
                            std::optional<double> tolerance);

}  // namespace KForm::Details
