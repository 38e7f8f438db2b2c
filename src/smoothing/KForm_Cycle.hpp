#pragma once

// A multigrid cycle. It is a smoother itself, so the cycle of a level is built on that of the next:
//
//   1. Smooth A x = b, which leaves the residual r = b - A x.
//   2. Run the coarse level's cycle on P^T A P y = P^T r, from y = 0.
//   3. Set x += correctionFactor P y.
//   4. Smooth again, by the adjoint pass. If the caller asks, that leaves the residual too.

#include "linalg/KForm_Transfer.hpp"
#include "smoothing/KForm_Smoother.hpp"

namespace KForm::Details {

struct CycleShape {
  int coarseVisits = 1;  ///< How often step 2 runs: 1 in a V-cycle, and 2 in a W-cycle.
  double correctionFactor = 1;
};

struct CycleLevel {
  SmootherPtr before;
  SmootherPtr after;
  TransferPtr transfer;
  /// Where the transfer leads to lanes, steps 2 and 3 may run for some lanes after the others. Each turn has
  /// 1 for the coarse unknowns that it corrects, and 0 for the others.
  std::vector<Column> turns = {};
};

/// `coarse` is the next level's cycle, or the coarsest level's solver.
SmootherPtr cycleAbove(CycleLevel level, SmootherPtr coarse, CycleShape shape);

/// A pass of `inner` between two corrections x += P coarse(P^T (b - A x)). It is symmetric if they are.
SmootherPtr betweenCorrections(SmootherPtr inner, TransferPtr P, SmootherPtr coarse);

}  // namespace KForm::Details
