#pragma once

#include "kernels/KForm_Sparse.hpp"

namespace KForm::Details {

/// S (S A S)^+ S for a small symmetric matrix, where S is the inverse square root of `reference` and
/// eigenvalues of at most `tolerance` count as zero. Runs on the host, through LAPACK, one connected
/// component at a time. The result has one lane, with row i * lanes + l for lane l of row i.
Sparse pseudoInverse(const GlobalRows& A, const std::vector<double>& reference, double tolerance);

}  // namespace KForm::Details
