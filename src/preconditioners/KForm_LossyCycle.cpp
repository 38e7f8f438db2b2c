#include "preconditioners/KForm_LossyCycle.hpp"

#include "base/KForm_Timer.hpp"
#include "linalg/KForm_ComplexMatrix.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "preconditioners/KForm_HarmonicCorrection.hpp"
#include "smoothing/patch/KForm_SubdomainSmoother.hpp"

namespace KForm::Details {
namespace {

constexpr int coarsestSteps = 5;

}  // namespace

ComplexCycle lossyCycle(const Input& input, const std::vector<BareLevel>& levels, CycleShape shape) {
  if (!haveComplexSmoothers(levels, levels.size() - 1)) return {};
  // A complex patch is not pivoted, and so must not be singular.
  const auto isSingular = [](const BareLevel& level) { return level.A->energies().findings.dropped > 0; };
  if (input.highOrder && sumOverRanks(input.system->matrix().comm(),
                                      std::count_if(levels.begin(), levels.end(), isSingular)) > 0)
    return {};

  const Timer timer(input.system->context(), "complex cycle set-up");
  const RealForm& form = input.realForm.value();
  std::vector<SystemPtr> systems = {
      complexSystem(decoupledAs(*input.system, form.matrix->complex()), form.unknowns)};
  std::vector<Matrix> losses = {lossesOf(input)};
  for (std::size_t l = 1; l < levels.size(); ++l) {
    losses.push_back(galerkinProduct(levels[l - 1].fromBelow->matrix(), losses.back()));
    systems.push_back(switchedOffAs(*levels[l].A, lossySum(levels[l].A->matrix(), losses.back(), form.sign)));
    if (levels[l - 1].complex.subdomains.empty()) losses[l - 1] = {};  // Only subdomains read them again.
  }
  const SmootherPtr last = segmentSolver(systems.back(), form.sign, levels.back().smoother(), coarsestSteps);
  const auto levelOf = [&](std::size_t l, const SystemPtr& Z) {
    const ComplexSmoothing& smoothing = levels[l].complex;
    return complexLevel(levels[l], withSubdomainSolves(LossyMatrix{*levels[l].A, losses[l], form.sign},
                                                       smoothing.make(Z, 1), smoothing.subdomains));
  };
  return {complexCycleOver(std::move(systems), last, shape, levelOf), input.isAsGiven, levels.size()};
}

ComplexCycle withLossyCorrection(const Input& input, ComplexCycle lossy, const Matrix& fields) {
  const System& H = *input.system;
  const RealForm& form = input.realForm.value();
  const Transfer P(H, fields.in(H.context()), LaneRoles{});
  const SystemPtr energies = coarseSystem(H, P, std::nullopt);
  const SystemPtr Z = switchedOffAs(
      *energies, lossySum(energies->matrix(), galerkinProduct(P.matrix(), lossesOf(input)), form.sign));
  lossy.cycle =
      betweenCorrections(lossy.cycle, std::make_shared<Transfer>(P.forComplexVectors(form.unknowns)),
                         segmentSolver(Z, form.sign, solverOfFields(energies, H), coarsestSteps));
  return lossy;
}

}  // namespace KForm::Details
