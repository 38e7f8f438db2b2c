// The method flow, and its factory.

#include "methods/flow/KForm_FlowProlongator.hpp"
#include "muelu/KForm_Factory.hpp"
#include "muelu/KForm_Registry.hpp"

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

Method flowMethod(const System& A, const Cochains& cochains) {
  checkEdgeGraph(cochains);
  Method method = derivedMethod(A, "flow");
  addFactory(method, "aggregates", "KFormAggregationFactory")
      .set("A", "nodes")
      .set("aggregation: drop tol", 0.0);
  addFactory(method, "nodal prolongator", "KFormSaPFactory")
      .set("packed", true)
      .set("A", "nodes")
      .set("Aggregates", "aggregates");
  addFactory(method, "prolongator", "KFormFlowPFactory").set("packed", true).set("P", "nodal prolongator");
  return method;
}

}  // namespace

void registerFlow(Registry& registry) {
  registry.addFactory<FlowPFactory>("KFormFlowPFactory");
  registry.addMethod({"flow", flowMethod});
}

}  // namespace KForm::Details
