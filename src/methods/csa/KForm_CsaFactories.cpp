// cSA's factories, and the methods csa and reitzinger-schoeberl.

#include "aggregation/KForm_GraphAggregation.hpp"
#include "base/KForm_Timer.hpp"
#include "cochain/KForm_Structure.hpp"
#include "methods/csa/KForm_Csa.hpp"
#include "methods/csa/KForm_CsaPlan.hpp"
#include "muelu/KForm_Factory.hpp"

namespace KForm::Details {
namespace {

/// The graph of a level's nodes. On cSA's first level it is built from the complex. Each coarser level
/// already has it, as the Galerkin product of the graph above.
SystemPtr nodeGraphIn(const Discretisation& known, const System& A, MueLu::Level& level) {
  if (known.nodeGraph) return known.nodeGraph;
  const auto cochains = cochainsIn(known, level);
  checkComposition(*cochains, cochains->derivatives.size());
  return std::make_shared<System>(nodeGraph(A, *cochains));
}

class NodeGraphFactory : public GraphFactory {
  SystemPtr graphFor(const System& A, MueLu::Level& level) const override {
    return nodeGraphIn(*discretisationOn(level), A, level);
  }
};

class CsaPFactory : public KeptPFactory {
 public:
  CsaPFactory() : KeptPFactory({"A", "Aggregates", "Discretisation"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    const CsaOptions defaults;
    declarePacked(valid);
    declareNumber(valid, "csa: degree", defaults.degree, 0, 10, "How often the prolongator is smoothed.");
    declareNumber(valid, "csa: damping factor", defaults.damping, 0.0, 2.0,
                  "The weight of each Jacobi step, times the spectral radius.");
    declareNumber(valid, "csa: potential damping factor", defaults.potentialDamping, 0.0, 2.0,
                  "The same for the step that smooths the prolongator's potentials; 0 for none.");
    valid.set("csa: split cells", defaults.splitsCells,
              "Whether a coarse cell must be connected through the cells of the next derivative.");
  }

  /// The factory that has made the graph for the aggregates, which saves making it again. Null if there is
  /// none.
  const MueLu::FactoryBase* graphFactory() const {
    return dynamic_cast<const NodeGraphFactory*>(inputFactoryOf(GetFactory("Aggregates").get(), "A"));
  }

  void DeclareInput(MueLu::Level& fine, MueLu::Level& coarse) const override {
    KeptPFactory::DeclareInput(fine, coarse);
    if (graphFactory() != nullptr) fine.DeclareInput("A", graphFactory(), this);
  }

  Coarsening coarsen(const System& A, MueLu::Level& fine) const override {
    const auto graph = graphFactory() == nullptr
                           ? nodeGraphIn(*discretisationOn(fine), A, fine)
                           : systemOf(A.context(), fine.Get<XpetraOperatorPtr>("A", graphFactory()));
    const MapPtr& nodes = graph->matrix().rows;
    const Matrix aggregates = aggregateMatrix(A.context(), aggregatesOn(fine, *nodes), nodes);
    const Timer timer(A.context(), "cSA prolongator");
    const CoarseLevel level =
        csaLevel(A, *cochainsOn(fine), aggregates,
                 {parameter<int>("csa: degree"), parameter<double>("csa: damping factor"),
                  parameter<double>("csa: potential damping factor"), parameter<bool>("csa: split cells")});
    Discretisation coarse{std::make_shared<Cochains>(level.coarse)};
    coarse.nodeGraph = std::make_shared<System>(galerkinProduct(aggregates, graph->matrix()));
    return {level.transfer, coarse};
  }
};

const FactoryType nodeGraphFactory{"KFormNodeGraphFactory", makeFactory<NodeGraphFactory>};
const FactoryType csaProlongatorFactory{"KFormCsaPFactory", makeFactory<CsaPFactory>};

Plan planOnCoarsenedComplex(const std::string& method, const PlanRequest& request,
                            const Teuchos::ParameterList& ofProlongator) {
  Plan plan{method};
  const auto& nodes = plan.add("nodes", nodeGraphFactory);
  const auto& aggregates =
      plan.add("aggregates", aggregationFactory()).reads("A", nodes).set("aggregation: drop tol", 0.0);
  auto& prolongator = plan.add("prolongator", csaProlongatorFactory).reads("Aggregates", aggregates);
  prolongator.parameters.setParameters(ofProlongator);
  auto& smoother = plan.add("smoother", hybridSmootherFactory());
  plan.addLevel(prolongator, smoother, Rebalancing());
  if (!request.isFast) return plan;
  smoother.set("smoother: order", "coloured");
  // After at most one Jacobi step, most rows of an edge or face prolongator are still empty. Its coarse
  // corrections are then too small, and are scaled up.
  if (request.cochains.degree > 0) plan.overcorrection = 1.3;
  return plan;
}

}  // namespace

Plan csaPlan(const PlanRequest& request) {
  Teuchos::ParameterList prolongator;
  if (request.isFast) prolongator.set("csa: degree", 1);
  return planOnCoarsenedComplex("csa", request, prolongator);
}

Plan reitzingerSchoeberlPlan(const PlanRequest& request) {
  return planOnCoarsenedComplex(
      "reitzinger-schoeberl", request,
      Teuchos::ParameterList().set("csa: degree", 0).set("csa: split cells", false));
}

FactoryTypes csaFactories() { return {nodeGraphFactory, csaProlongatorFactory}; }

}  // namespace KForm::Details
