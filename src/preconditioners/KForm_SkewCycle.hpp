#pragma once

// The cycle for an unsymmetric A = H + W, with H symmetric and W skew, as motion and the Hall effect give it.
//
// The hierarchy is built on H. Its own cycle serves while W is small beside H. Motion soon makes H
// indefinite, though, and smooth errors feel W more than rough ones. So the *skew cycle* keeps only the
// hierarchy's prolongators P, and runs on the matrices P^T A P:
//
//   - Levels with a point smoother get skewSweeps. The others keep H's smoother, on A's residual.
//   - Motion drives a current, so a correction of the field leaves a residual on the potentials. Their lanes
//     are therefore corrected before and after the vector lanes, and not beside them.

#include "preconditioners/KForm_Multigrid.hpp"

namespace KForm::Details {

/// The preconditioner of Input::system plus Input::skew, from C, the cycle on the first. It is C itself if
/// the spectral radius of C W is below 1, or if a few trial iterations go better with C than with the skew
/// cycle.
OperatorPtr cycleWithSkewPart(const Input& input, const std::shared_ptr<const Multigrid>& C);

/// The skew cycle of H - W, which is the transpose of that of H + W. It is set up when it is first applied.
OperatorPtr transposedSkewCycle(const Input& input, const std::shared_ptr<const Multigrid>& C);

}  // namespace KForm::Details
