#pragma once

// Preconditioned conjugate gradients. From x = 0 and p = 0, each iteration takes
//
//   z = M r,   beta = (r . z) / (the same, one iteration earlier),   p = z + beta p,
//   alpha = (r . z) / (p . A p),   x += alpha p,   r -= alpha A p.
//
// A cycle that also gives s = r - A z saves the product with A, since A p = r - s + beta (the earlier A p).

#include "preconditioners/KForm_Multigrid.hpp"
#include "solvers/stop/KForm_RoundMonitor.hpp"

namespace KForm::Details {

struct CgOperators {
  const Operator* A;
  const Operator* M;
  CycleWithResidual withResidual = nullptr;  ///< M and its residual. If it is set, A and M are not applied.
};

/// Runs one round of CG on A step = residual, for all columns side by side. `step` must be zero on entry.
/// Returns false if it has met a direction with p . A p <= 0.
bool runCg(RoundMonitor& monitor, const CgOperators& operators, const MultiVector& residual,
           MultiVector& step);

/// The same steps for a complex symmetric A and M, in which r . z is the sum of r_i z_i without a conjugate:
/// COCG (van der Vorst and Melissen, IEEE Trans. Magn. 26, 1990). It takes one column, with the two parts of
/// each unknown side by side. Returns false if r . z or p . A p has vanished.
bool runCocg(const Context& context, RoundMonitor& monitor, const CgOperators& operators,
             const MultiVector& residual, MultiVector& step);

}  // namespace KForm::Details
