#pragma once

#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

/// A solver of E = Z^T A Z. One rank factorises it, if that takes no longer than a few dozen cycles on A.
SmootherPtr solverOfFields(const SystemPtr& E, const System& A);

/// The cycle with the correction x += Z (Z^T A Z)^-1 Z^T (b - A x) before and after it. If the columns of Z
/// are too many to factorise Z^T A Z, sweeps stand in for its inverse. The result runs from a zero guess
/// only.
SmootherPtr withHarmonicCorrection(const System& A, SmootherPtr cycle, const Matrix& Z);

}  // namespace KForm::Details
