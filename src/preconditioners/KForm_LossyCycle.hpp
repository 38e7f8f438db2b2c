#pragma once

// The complex cycle for A = K + i s L with semi-definite K and L, and s = 1 or -1, as in eddy currents. The
// stand-in is H = K + L. Its own cycle would leave the eigenvalues spread along the segment from 1 to i s,
// even if it were exact.
//
// A coarse matrix is P^T H P + (i s - 1) P^T L P. So it inherits what the hierarchy has done against the
// rounding of K, and costs little where only a part of the mesh conducts.

#include "preconditioners/KForm_ComplexLevels.hpp"

namespace KForm::Details {

/// For the input's own matrix. The cycle is null if a level has no complex smoother.
ComplexCycle lossyCycle(const Input& input, const std::vector<BareLevel>& levels, CycleShape shape);

/// The cycle between two corrections on the columns of `fields`; see KForm_HarmonicCorrection.hpp.
ComplexCycle withLossyCorrection(const Input& input, ComplexCycle lossy, const Matrix& fields);

}  // namespace KForm::Details
