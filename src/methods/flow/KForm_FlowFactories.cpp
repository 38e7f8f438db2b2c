// The method flow, and its factory.

#include "methods/flow/KForm_FlowPlan.hpp"
#include "methods/flow/KForm_FlowProlongator.hpp"
#include "muelu/KForm_Factory.hpp"

namespace KForm::Details {
namespace {

class FlowPFactory : public DerivedPFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    DerivedPFactory::declare(valid);
    declareNumber(valid, "flow: iterations", 4, 0, 100,
                  "CG steps that lower the prolongator's energy without changing its commutation.");
  }

  CoarseLevel derive(const System& A, const Cochains& cochains, const Matrix& nodal) const override {
    return flowLevel(A, cochains, nodal, parameter<int>("flow: iterations"));
  }
};

const FactoryType flowProlongatorFactory{"KFormFlowPFactory", makeFactory<FlowPFactory>};

}  // namespace

Plan flowPlan(const PlanRequest& request) {
  checkEdgeGraph(request.cochains);
  Plan plan{"flow"};
  const auto& nodes = plan.add("nodes", nodalLaplacianFactory());
  const auto& smoother = plan.add("smoother", hybridSmootherFactory());
  const auto& aggregates =
      plan.add("aggregates", aggregationFactory()).reads("A", nodes).set("aggregation: drop tol", 0.0);
  const auto& nodal = plan.add("nodal prolongator", smoothedProlongatorFactory())
                          .reads("A", nodes)
                          .reads("Aggregates", aggregates);
  plan.addLevel(plan.add("prolongator", flowProlongatorFactory).reads("P", nodal), smoother, Rebalancing());
  return plan;
}

FactoryTypes flowFactories() { return {flowProlongatorFactory}; }

}  // namespace KForm::Details
