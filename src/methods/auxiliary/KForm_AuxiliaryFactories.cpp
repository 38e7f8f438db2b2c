// The factory of the lanes, and their plan.

#include "base/KForm_Timer.hpp"
#include "methods/auxiliary/KForm_AuxiliaryPlan.hpp"
#include "methods/auxiliary/KForm_LaneProlongator.hpp"
#include "muelu/KForm_Factory.hpp"

namespace KForm::Details {
namespace {

class LanePFactory : public KeptPFactory {
 public:
  LanePFactory() : KeptPFactory({"A", "Discretisation"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    declarePacked(valid);
    declareNumber(valid, "lanes: damping factor", 1.0, 0.1, 1.0,
                  "The weight of the vector lanes' correction. The method auto takes 0.8 on faces.");
  }

  Coarsening coarsen(const System& A, MueLu::Level& fine) const override {
    const auto cochains = cochainsOn(fine);
    if (cochains->degree == 0 || !supportsLanes(*cochains)) {
      fail({Code::Parameter, "Factories"}, "KFormLanePFactory needs a system on edges or faces, and ",
           term("Coordinates"), ". Let the method auto choose the factories.");
    }
    const Timer timer(A.context(), "lane prolongator");
    return {laneTransfer(A, *cochains, parameter<double>("lanes: damping factor"))};
  }
};

const FactoryType laneProlongatorFactory{"KFormLanePFactory", makeFactory<LanePFactory>};

}  // namespace

bool hasLanePlan(const Cochains& cochains) {
  const bool hasSeveralCandidates = cochains.nullspace && cochains.nullspace->width > 1;
  return cochains.degree == 0 ? !hasSeveralCandidates : supportsLanes(cochains);
}

Plan lanePlan(const PlanRequest& request) {
  constexpr int coarseSize = 200;  // A dense solve of that size costs less than another level.
  const int degree = request.cochains.degree;
  Plan plan{"auto", coarseSize};
  const auto& aggregates = plan.add("aggregates", aggregationFactory());
  const auto& prolongator =
      plan.add("prolongator", smoothedProlongatorFactory()).reads("Aggregates", aggregates);
  const auto& smoother = plan.add("smoother", pointSmootherFactory());
  if (degree > 0) {
    auto& lanes = plan.add("lanes", laneProlongatorFactory);
    auto& fineSmoother =
        plan.add("fine smoother", degree == 1 ? pointSmootherFactory() : hybridSmootherFactory());
    if (degree > 1) {
      // Each of the three vector lanes would remove the whole divergence by itself, so together they
      // overshoot.
      lanes.set("lanes: damping factor", 0.8);
      // The potentials' matrix is larger than A, and a second sweep on it gains less than it costs.
      fineSmoother.set("hybrid: form", "reversed");
      if (!request.A.context().onDevicePath()) fineSmoother.set("potential smoother: type", "Gauss-Seidel");
    }
    fineSmoother.set("smoother: thin cells", "auto");
    plan.addLevel(lanes, fineSmoother);
    plan.addLevel(lanes, smoother);
  }
  plan.addLevel(prolongator, smoother, Rebalancing());
  return plan;
}

FactoryTypes laneFactories() { return {laneProlongatorFactory}; }

}  // namespace KForm::Details
