// cSA's factories, and the methods csa and reitzinger-schoeberl.

#include "aggregation/KForm_GraphAggregation.hpp"
#include "base/KForm_Timer.hpp"
#include "cochain/KForm_Structure.hpp"
#include "methods/csa/KForm_Csa.hpp"
#include "muelu/KForm_Factory.hpp"
#include "muelu/KForm_Registry.hpp"

namespace KForm::Details {
namespace {

/// The graph of a level's nodes. It is built from the complex on cSA's first level, and cached in `known`.
/// Each coarser level already has it, as the Galerkin product of the graph above.
SystemPtr nodeGraphIn(const Discretisation& known, const System& A, MueLu::Level& level) {
  if (!known.nodeGraph) {
    const auto cochains = cochainsIn(known, level);
    checkComposition(*cochains, cochains->derivatives.size());
    known.nodeGraph = std::make_shared<System>(nodeGraph(A, *cochains));
  }
  return known.nodeGraph;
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

  Coarsening coarsen(const System& A, MueLu::Level& fine) const override {
    const auto graph = nodeGraphIn(*discretisationOn(fine), A, fine);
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

Method csaMethod(const System& A, const Cochains& cochains) {
  Method method = commonParts("csa", papersCoarseSize);
  addFactory(method, "nodes", "KFormNodeGraphFactory").set("packed", true);
  addFactory(method, "aggregates", "KFormAggregationFactory")
      .set("A", "nodes")
      .set("aggregation: drop tol", 0.0);
  addFactory(method, "prolongator", "KFormCsaPFactory").set("packed", true).set("Aggregates", "aggregates");
  addFactory(method, "smoother", "KFormHybridSmoother");
  addBalancedLevel(method, 0, "prolongator", "smoother", A);
  method.fast.sublist("prolongator").set("csa: degree", 1);
  // After only one Jacobi step, most rows of an edge or face prolongator are still empty. Its coarse
  // corrections are then too small, and are scaled up.
  constexpr double overcorrection = 1.3;
  if (cochains.degree > 0) method.fastOvercorrection = overcorrection;
  method.fast.sublist("smoother").set("smoother: order", "coloured");

  return method;
}

Method reitzingerSchoeberlMethod(const System& A, const Cochains& cochains) {
  Method method = csaMethod(A, cochains);
  method.name = "reitzinger-schoeberl";
  method.fast.remove("prolongator");
  method.list.sublist("Factories")
      .sublist("prolongator")
      .set("csa: degree", 0)
      .set("csa: split cells", false);
  return method;
}

}  // namespace

void registerCsa(Registry& registry) {
  registry.addFactory<NodeGraphFactory>("KFormNodeGraphFactory");
  registry.addFactory<CsaPFactory>("KFormCsaPFactory");
  registry.addMethod({"csa", csaMethod});
  registry.addMethod({"reitzinger-schoeberl", reitzingerSchoeberlMethod});
}

}  // namespace KForm::Details
