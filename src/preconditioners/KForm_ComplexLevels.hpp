#pragma once

// A *complex cycle* smooths and corrects a complex symmetric matrix Z itself. It takes its prolongators P
// from the hierarchy of a real, definite *stand-in* H, and runs on the matrices P^T Z P. An unknown that is
// switched off in H is so in Z too.

#include "muelu/KForm_Hierarchy.hpp"

namespace KForm::Details {

struct ComplexCycle {
  SmootherPtr cycle;  ///< On the vectors of the real form. Null if there is none.
  bool isOfA =
      false;  ///< Whether Z is the matrix to be solved, so that the cycle's residual is the solver's.
  std::size_t levels = 0;
  std::string note = {};      ///< For the summary.
  bool holdsFactors = false;  ///< Whether it has a direct solver, which all ranks must destroy together.
};

/// Z with nothing but the diagonal in the rows and columns that are constrained in the finest H.
Matrix decoupledAs(const System& H, const Matrix& Z);

/// Z without the rows and columns that are switched off in a coarse H.
SystemPtr switchedOffAs(const System& H, const Matrix& Z);

/// Whether the first `count` levels have complex smoothers.
bool haveComplexSmoothers(const std::vector<BareLevel>& levels, std::size_t count);

/// The level with a smoother of its complex system.
CycleLevel complexLevel(const BareLevel& level, const SmootherPtr& smoother);

/// The cycle over the systems of the first levels. `last` solves the last of them.
SmootherPtr complexCycleOver(
    std::vector<SystemPtr> systems, SmootherPtr last, CycleShape shape,
    const std::function<CycleLevel(std::size_t number, const SystemPtr& Z)>& levelOf);

}  // namespace KForm::Details
