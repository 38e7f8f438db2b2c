#pragma once

// The Krylov methods. Each solves A step = residual from a step that is zero, until its watch ends the round.

#include "solvers/KForm_Krylov.hpp"
#include "solvers/stop/KForm_Watch.hpp"

namespace KForm::Details {

/// Belos's methods. They return false if they break down, as CG does on a direction of negative energy.
bool runCg(Watch& watch, const CycleWithResidual& preconditioner, const MultiVector& residual,
           MultiVector& step);
bool runMinres(Watch& watch, const Operator& preconditioner, const MultiVector& residual, MultiVector& step);
/// One restart cycle, which minimises the 2-norm. It takes A apart from the watch, which may be scaled.
bool runGmres(Watch& watch, const Operator& A, const Operator& preconditioner, const MultiVector& residual,
              MultiVector& step);

/// The same in complex arithmetic, which Belos lacks, on vectors that hold the two parts of each unknown side
/// by side. Both operators must be linear over the complex numbers.
bool runComplexGmres(Watch& watch, const Operator& A, const Operator& preconditioner,
                     const MultiVector& residual, MultiVector& step);

/// CG on several columns at once, which share the passes over the matrices. The watch sees the largest norm,
/// and Belos's own tests end the round at its goal.
void runJointCg(Watch& watch, const Operator& preconditioner, const MultiVector& residuals,
                MultiVector& steps);

}  // namespace KForm::Details
