// The factories of smoothed aggregation: graphs, their "Aggregates", and the prolongator.

#include "aggregation/KForm_GraphAggregation.hpp"
#include "aggregation/KForm_SmoothedProlongator.hpp"
#include "base/KForm_Timer.hpp"
#include "cochain/KForm_Structure.hpp"
#include "muelu/KForm_Factory.hpp"

namespace KForm::Details {
namespace {

/// The system whose rows are aggregated. For a MueLu matrix with a block size above 1 it is the graph of the
/// blocks, and otherwise `system` itself.
SystemPtr graphOfNodes(const XpetraOperatorPtr& A, SystemPtr system) {
  const auto matrix = Teuchos::rcp_dynamic_cast<XpetraMatrix>(A);
  const int equations = matrix.is_null() ? 1 : matrix->GetFixedBlockSize();
  if (system->lanes() > 1 || equations == 1) return system;
  const int rows = system->matrix().local.rows;
  const MapPtr nodes = contiguousMap(rows / equations, system->unknowns()->getComm());
  return std::make_shared<System>(blockGraph(*system, nodes, Kernels::sequence(rows, equations)));
}

class AggregationFactory : public OneLevelFactory {
 public:
  AggregationFactory() : OneLevelFactory({"A"}) {}

 protected:
  void declare(Teuchos::ParameterList& valid) const override {
    declareNumber(
        valid, "aggregation: drop tol", 0.05, 0.0, 1.0,
        "A connection is strong if it reaches this share of the diagonal, or half of its row's strongest.");
  }

  virtual Aggregates aggregate(const System& A) const {
    return standardAggregates(A, parameter<double>("aggregation: drop tol"));
  }

  void Build(MueLu::Level& level) const final {
    const auto graph = graphOfNodes(operatorOn(level, "A"), systemOn(level));
    const Timer timer(graph->context(), "aggregation");
    Set(level, "Aggregates", toMueLu(aggregate(*graph), *graph));
  }
};

class LloydAggregationFactory : public AggregationFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareNumber(valid, "lloyd: size", 30.0, 1.0, 1e9, "The average number of rows in an aggregate.");
    declareNumber(valid, "lloyd: iterations", 10, 0, 1000,
                  "How often the centres move at most. They stop once only one in twenty still does.");
    declareNumber(valid, "lloyd: drop tol", 0.0, 0.0, 1.0,
                  "Connections below this share of the diagonal are ignored.");
  }

  Aggregates aggregate(const System& A) const override {
    return lloydAggregates(A, parameter<double>("lloyd: drop tol"), parameter<double>("lloyd: size"),
                           parameter<int>("lloyd: iterations"));
  }
};

class EvolutionGraphFactory : public GraphFactory {
  SystemPtr graphFor(const System& A, MueLu::Level& /*level*/) const override {
    constexpr double spread = 4;  // See evolutionGraph. The measure's authors take this value.
    return std::make_shared<System>(evolutionGraph(A, spread));
  }
};

/// Makes the nodal Laplacian G^T G as "A". On request it also makes the constant vector as "Nullspace", which
/// MueLu's TentativePFactory needs.
class NodalLaplacianFactory : public GraphFactory {
  SystemPtr graphFor(const System& A, MueLu::Level& level) const override {
    auto laplacian = std::make_shared<System>(nodalLaplacian(A, *cochainsOn(level)));
    if (level.IsRequested("Nullspace", this)) Set(level, "Nullspace", constantOn(laplacian->unknowns()));
    return laplacian;
  }
};

/// The system of the hierarchy's finest level. Null unless KForm has put it there.
SystemPtr finestSystemAbove(MueLu::Level& level) {
  if (!level.GetPreviousLevel().is_null()) return finestSystemAbove(*level.GetPreviousLevel());
  return level.IsAvailable("A") ? carriedSystem(level.Get<XpetraOperatorPtr>("A")) : nullptr;
}

class SaPFactory : public KeptPFactory {
 public:
  SaPFactory() : KeptPFactory({"A", "Aggregates", "Discretisation"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    declarePacked(valid);
    declareNumber(valid, "sa: damping factor", 1.5, 0.0, 2.0,
                  "The weight of the l1-Jacobi step that smooths the prolongator; 0 for none.");
  }

  SystemPtr fineSystem(MueLu::Level& fine) const override { return systemOn(fine); }

  Coarsening coarsen(const System& A, MueLu::Level& fine) const override {
    const Aggregates aggregates = aggregatesOn(fine, *A.matrix().rows);
    const Timer timer(A.context(), "smoothed prolongator");
    return {smoothedTransfer(A, aggregates, candidatesOn(fine), parameter<double>("sa: damping factor"),
                             finestSystemAbove(fine).get())};
  }

  /// The user's near-null vector if the system is nodal and has exactly one. Otherwise empty, which means the
  /// constant. The tentative prolongator maps the constant to that vector, so coarser levels use the
  /// constant.
  Array<const double> candidatesOn(MueLu::Level& level) const {
    const auto cochains = discretisationOn(level)->cochains;
    if (!cochains) return {};
    const auto& nullspace = cochains->nullspace;
    return cochains->degree == 0 && nullspace && nullspace->width == 1 ? nullspace->values : Array<double>();
  }
};

}  // namespace

FactoryType aggregationFactory() { return {"KFormAggregationFactory", makeFactory<AggregationFactory>}; }
FactoryType lloydAggregationFactory() {
  return {"KFormLloydAggregationFactory", makeFactory<LloydAggregationFactory>};
}
FactoryType evolutionGraphFactory() {
  return {"KFormEvolutionGraphFactory", makeFactory<EvolutionGraphFactory>};
}
FactoryType nodalLaplacianFactory() {
  return {"KFormNodalLaplacianFactory", makeFactory<NodalLaplacianFactory>};
}
FactoryType smoothedProlongatorFactory() { return {"KFormSaPFactory", makeFactory<SaPFactory>}; }

}  // namespace KForm::Details
