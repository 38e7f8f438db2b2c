#pragma once

#include <optional>

#include "linalg/KForm_SparseKernels.hpp"

namespace KForm::Details {

struct PseudoInverse {
  Sparse matrix;    ///< Of one lane, with row i * lanes + l for lane l of row i.
  int dropped = 0;  ///< The number of eigenvalues that count as zero.
};

/// S (S A S)^+ S for a small symmetric matrix, where S is the inverse square root of `bounds`. Eigenvalues of
/// at most `tolerance` count as zero. Without one, the bounds are on the diagonal's rounding, and negative
/// eigenvalues tell whether there is more. Runs on the host, through LAPACK, one connected component at a
/// time.
PseudoInverse pseudoInverse(const GlobalRows& A, const std::vector<double>& bounds,
                            std::optional<double> tolerance);

}  // namespace KForm::Details
