#pragma once

#include <vector>

#include "smoothing/direct/KForm_SegmentSolver.hpp"

namespace KForm::Details {

/// Runs `primary` and then exact solves on subdomains: for each colour's selection S in turn, x += S^T (S A
/// S^T)^-1 S (b - A x). After the coarse correction, the whole order is reversed. The selections come from
/// subdomainsByColour.
SmootherPtr withSubdomainSolves(const System& A, SmootherPtr primary, const std::vector<Matrix>& selections);

/// The same for a complex matrix, whose subdomains get a segmentSolver.
SmootherPtr withSubdomainSolves(const LossyMatrix& A, SmootherPtr primary,
                                const std::vector<Matrix>& selections);

}  // namespace KForm::Details
