#include "preconditioners/KForm_ComplexLevels.hpp"

#include "base/KForm_Timer.hpp"
#include "linalg/KForm_ComplexKernels.hpp"
#include "linalg/KForm_ComplexMatrix.hpp"

namespace KForm::Details {

Matrix decoupledAs(const System& H, const Matrix& Z) {
  const auto isFree = Z.columns->extended(Kernels::flagsOfValue(H.constrained(), 0), 1);
  if (Kernels::countUnflaggedCouplings(Z.local, isFree) == 0) return Z;
  Matrix copy = scaled(Z, 1);
  Kernels::clearUnflagged(copy.local, isFree, true);
  return copy;
}

SystemPtr switchedOffAs(const System& H, const Matrix& Z) {
  Kernels::clearUnflagged(Z.local, Z.columns->extended(H.diagonal(), H.lanes()), false);
  return complexSystem(Z);
}

bool haveComplexSmoothers(const std::vector<BareLevel>& levels, std::size_t count) {
  for (std::size_t l = 0; l < count; ++l) {
    if (!levels[l].complex.make || !isComplex(2 * levels[l].fromBelow->lanes())) return false;
  }
  return true;
}

CycleLevel complexLevel(const BareLevel& level, const SmootherPtr& smoother) {
  return {smoother, smoother,
          std::make_shared<Transfer>(level.fromBelow->forComplexVectors(smoother->unknowns()))};
}

SmootherPtr complexCycleOver(
    std::vector<SystemPtr> systems, SmootherPtr last, CycleShape shape,
    const std::function<CycleLevel(std::size_t number, const SystemPtr& Z)>& levelOf) {
  const Timer timer(systems.front()->context(), "smoother set-up");
  SmootherPtr cycle = std::move(last);
  // A system is freed as soon as its smoother has a copy.
  for (systems.pop_back(); !systems.empty(); systems.pop_back())
    cycle = cycleAbove(levelOf(systems.size() - 1, systems.back()), cycle, shape);
  return cycle;
}

}  // namespace KForm::Details
