// cSA's factories. A level's complex and node graph are entries of the level itself, as the user's data is.

#include <MueLu_Aggregates.hpp>

#include "aggregation/KForm_GraphAggregation.hpp"
#include "complex/KForm_Structure.hpp"
#include "muelu/KForm_Factory.hpp"
#include "transfer/KForm_ComplexCoarsening.hpp"

namespace KForm::Details {
namespace {

/// The graph of a level's nodes, which is made on the level where cSA begins.
SystemPtr nodeGraphOn(MueLu::Level& level, const System& A) {
  if (!level.IsAvailable("Node graph")) {
    const auto complex = complexOn(level);
    checkComposition(*complex, complex->derivatives.size());
    level.Set<SystemPtr>("Node graph", std::make_shared<System>(nodeGraph(A, *complex)));
  }
  return level.Get<SystemPtr>("Node graph");
}

class NodeGraphFactory : public GraphFactory {
  SystemPtr graphFor(const System& A, MueLu::Level& level) const override { return nodeGraphOn(level, A); }
};

class CsaPFactory : public KeptPFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    const CsaOptions defaults;
    declareInputs(valid, {"A", "Aggregates"});
    declarePacked(valid);
    declareNumber(valid, "csa: degree", defaults.degree, 0, 10, "How often the prolongator is smoothed.");
    declareNumber(valid, "csa: damping factor", defaults.damping, 0.0, 2.0,
                  "The weight of each Jacobi step, times the spectral radius.");
    declareNumber(valid, "csa: potential damping factor", defaults.potentialDamping, 0.0, 2.0,
                  "The same for the step that smooths the prolongator's potentials; 0 for none.");
    valid.set("csa: split cells", defaults.splitsCells,
              "Whether a coarse cell must be connected through the cells of the next derivative.");
  }

  void DeclareInput(MueLu::Level& fine, MueLu::Level& /*coarse*/) const override {
    Input(fine, "A");
    Input(fine, "Aggregates");
  }

  Coarsening coarsen(const System& A, MueLu::Level& fine) const override {
    const auto graph = nodeGraphOn(fine, A);
    const MapPtr& nodes = graph->matrix().rows;
    const Matrix aggregates = aggregateMatrix(aggregatesOn(fine, *nodes), nodes);
    const Timer timer("cSA prolongator");
    const CoarseLevel level =
        csaLevel(A, *complexOn(fine), aggregates,
                 {parameter<int>("csa: degree"), parameter<double>("csa: damping factor"),
                  parameter<double>("csa: potential damping factor"), parameter<bool>("csa: split cells")});
    const ComplexPtr complex = std::make_shared<Complex>(level.coarse);
    const SystemPtr coarseGraph = std::make_shared<System>(galerkinProduct(aggregates, graph->matrix()));
    return {level.transfer, [complex, coarseGraph](MueLu::Level& coarse) {
              coarse.Set("Complex", complex);
              coarse.Set("Node graph", coarseGraph);
            }};
  }
};

}  // namespace

FactoryPtr makeNodeGraphFactory() { return Teuchos::rcp(new NodeGraphFactory); }
FactoryPtr makeCsaPFactory() { return Teuchos::rcp(new CsaPFactory); }

}  // namespace KForm::Details
