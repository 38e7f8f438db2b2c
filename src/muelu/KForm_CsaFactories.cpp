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
    const Timer timer("node graph");
    const auto complex = complexOn(level);
    checkComposition(*complex, complex->derivatives.size());
    level.Set<SystemPtr>("Node graph", std::make_shared<System>(nodeGraph(A, *complex)));
  }
  return level.Get<SystemPtr>("Node graph");
}

class NodeGraphFactory : public OneLevelFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareInputs(valid, {"A"});
    declarePacked(valid);
  }

  void DeclareInput(MueLu::Level& level) const override { Input(level, "A"); }

  void Build(MueLu::Level& level) const override {
    const auto graph = nodeGraphOn(level, *scalarSystemOn(level));
    storeOperator(level, "A", levelOperator(graph, parameter<bool>("packed")), this);
  }
};

class CsaPFactory : public TwoLevelFactory {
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

  void Build(MueLu::Level& fine, MueLu::Level& coarse) const override {
    const auto A = scalarSystemOn(fine);
    const auto graph = nodeGraphOn(fine, *A);
    const MapPtr& nodes = graph->matrix().rows;
    const Matrix aggregates = aggregateMatrix(aggregatesOn(fine, *nodes), nodes);
    const Timer timer("cSA prolongator");
    const CoarseLevel level =
        csaLevel(*A, *complexOn(fine), aggregates,
                 {parameter<int>("csa: degree"), parameter<double>("csa: damping factor"),
                  parameter<double>("csa: potential damping factor"), parameter<bool>("csa: split cells")});
    coarse.Set<ComplexPtr>("Complex", std::make_shared<Complex>(level.coarse));
    coarse.Set<SystemPtr>("Node graph",
                          std::make_shared<System>(galerkinProduct(aggregates, graph->matrix())));
    storeOperator(coarse, "P", levelOperator(level.transfer, parameter<bool>("packed")), this);
  }
};

}  // namespace

FactoryPtr makeNodeGraphFactory() { return Teuchos::rcp(new NodeGraphFactory); }
FactoryPtr makeCsaPFactory() { return Teuchos::rcp(new CsaPFactory); }

}  // namespace KForm::Details
