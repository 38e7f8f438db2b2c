#pragma once

#include "linalg/KForm_Conversions.hpp"

namespace KForm::Details {

/// The preconditioner's matrix A + 2 W = K + W + iB, for A = K - W + iB and the user's "Wave mass" W. What W
/// holds in A's fixed rows and columns is left out. If A is a real form, W is one too, or a real matrix on
/// the indices j.
CrsMatrixPtr withWaveMassTurned(const Context& context, const CrsMatrixPtr& A, const CrsMatrixPtr& W,
                                bool isRealForm);

}  // namespace KForm::Details
