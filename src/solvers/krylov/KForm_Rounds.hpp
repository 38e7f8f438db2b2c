#pragma once

// The Krylov methods beside CG. Each solves A step = residual for one column, from a step that is zero, until
// its monitor ends the round. It returns false if the method breaks down.

#include "solvers/stop/KForm_RoundMonitor.hpp"

namespace KForm::Details {

/// Belos's MINRES.
bool runMinres(RoundMonitor& monitor, const Operator& A, const Operator& preconditioner,
               const MultiVector& residual, MultiVector& step);

/// One restart cycle of Belos's GMRES, preconditioned from the right. It ends at the target or the limit of
/// the monitor's goal, and ignores the monitor's rule.
bool runGmres(RoundMonitor& monitor, const Operator& A, const Operator& preconditioner,
              const MultiVector& residual, MultiVector& step);

/// One restart cycle of GMRES in complex arithmetic, which Belos lacks in a Trilinos without complex scalars.
/// The vectors hold the two parts of each unknown side by side. Both operators must be linear over the
/// complex numbers.
bool runComplexGmres(const Context& context, RoundMonitor& monitor, const Operator& A,
                     const Operator& preconditioner, const MultiVector& residual, MultiVector& step);

}  // namespace KForm::Details
