// kSA's factories, and the methods ksa and adaptive-ksa. The first level takes its candidates from a factory
// of "Basis", and the others from their "Discretisation".

#include "aggregation/KForm_GraphAggregation.hpp"
#include "base/KForm_Timer.hpp"
#include "cochain/KForm_Structure.hpp"
#include "methods/ksa/KForm_AdaptiveCandidates.hpp"
#include "methods/ksa/KForm_CandidateKernels.hpp"
#include "methods/ksa/KForm_Ksa.hpp"
#include "methods/ksa/KForm_KsaPlan.hpp"
#include "muelu/KForm_Factory.hpp"

namespace KForm::Details {
namespace {

/// The average number of rows in an aggregate of the finest level, in 2D and 3D, as in Bell's thesis.
constexpr int planarAggregateSize = 30;
constexpr int spatialAggregateSize = 100;

/// Adaptive candidates only approximate a null vector of A, so the coarsest matrix has a tiny eigenvalue in
/// place of zero. Inverting it would amplify rounding errors by its reciprocal. So the coarsest solver treats
/// relative eigenvalues up to this tolerance as zero.
constexpr double adaptiveNullSpaceTolerance = 1e-8;

void declareFirstDegree(Teuchos::ParameterList& valid) {
  declareNumber(valid, "ksa: first degree", 2, 0, 10,
                "How many layers of A's graph the first prolongator grows by.");
}

class BasisFactory : public OneLevelFactory {
 public:
  BasisFactory() : OneLevelFactory({"A", "Discretisation"}) {}

 private:
  void Build(MueLu::Level& level) const override {
    const auto A = scalarSystemOn(level);
    const Timer timer(A->context(), "k-form basis");
    Set(level, "Basis", basisOf(*A, *cochainsOn(level)));
  }
};

class AdaptiveBasisFactory : public OneLevelFactory {
 public:
  AdaptiveBasisFactory() : OneLevelFactory({"A", "Aggregates"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    const AdaptiveOptions defaults;
    declareNumber(valid, "adaptive: candidates", defaults.candidates, 1, maxCandidates,
                  "The most candidates to search for.");
    declareNumber(valid, "adaptive: cycles", defaults.cycles, 1, 100,
                  "A new candidate is what so many cycles leave of a random error.");
    declareNumber(valid, "adaptive: refining cycles", defaults.refiningCycles, 0, 100,
                  "The cycles in the step of inverse iteration that improves the candidates found; 0 for no "
                  "such step.");
    declareFirstDegree(valid);
  }

  void Build(MueLu::Level& level) const override {
    const auto A = scalarSystemOn(level);
    const Aggregates aggregates = aggregatesOn(level, *A->matrix().rows);
    const Timer timer(A->context(), "adaptive basis");
    const AdaptiveOptions options{parameter<int>("adaptive: candidates"), parameter<int>("adaptive: cycles"),
                                  parameter<int>("adaptive: refining cycles")};
    const auto makeCycle = [&](InnerCycle cycle) {
      cycle.firstDegree = parameter<int>("ksa: first degree");
      cycle.coarsestTolerance = adaptiveNullSpaceTolerance;
      return resources().makeCycle(cycle);
    };
    Set(level, "Basis", adaptiveCandidates(A, aggregates, options, makeCycle));
  }
};

Candidates candidatesIn(const Discretisation& known, const MueLu::Level& level) {
  if (!known.candidates) {
    fail({Code::Parameter, "Factories"}, "Level ", level.GetLevelID(),
         " has no candidates. Give the first KFormKsaPFactory a \"Basis\", such as KFormBasisFactory.");
  }
  return *known.candidates;
}

class BlockGraphFactory : public GraphFactory {
  SystemPtr graphFor(const System& A, MueLu::Level& level) const override {
    const Candidates candidates = candidatesIn(*discretisationOn(level), level);
    return std::make_shared<System>(blockGraph(A, candidates.nodes, candidates.nodeOfUnknown));
  }
};

class KsaPFactory : public KeptPFactory {
 public:
  KsaPFactory() : KeptPFactory({"A", "Aggregates", "Basis", "Strength", "Discretisation"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    declarePacked(valid);
    declareFirstDegree(valid);
    declareNumber(valid, "ksa: degree", 1, 0, 10,
                  "How many layers the prolongators below the first grow by.");
    declareNumber(valid, "ksa: iterations", 4, 0, 100,
                  "The steps of conjugate gradients that lower the prolongator's energy.");
  }

  bool isFirst() const { return !GetFactory("Basis").is_null(); }

  void DeclareInput(MueLu::Level& fine, MueLu::Level& /*coarse*/) const override {
    for (const char* name : {"A", "Aggregates", isFirst() ? "Basis" : "Discretisation"}) request(fine, name);
    if (!GetFactory("Strength").is_null()) fine.DeclareInput("A", GetFactory("Strength").get(), this);
  }

  /// The graph of strong connections, or null if no "Strength" factory is named.
  SystemPtr strengthOn(MueLu::Level& fine, const System& A) const {
    if (GetFactory("Strength").is_null()) return nullptr;
    auto graph = systemOf(A.context(), fine.Get<XpetraOperatorPtr>("A", GetFactory("Strength").get()));
    if (!graph->matrix().rows->isSameAs(*A.matrix().rows))
      fail({Code::Parameter, "Factories"},
           "The \"Strength\" of KFormKsaPFactory has other rows than A. Name a KFormEvolutionGraphFactory.");
    return graph;
  }

  Coarsening coarsen(const System& A, MueLu::Level& fine) const override {
    const Candidates candidates = isFirst() ? finestCandidates(A, Get<Field>(fine, "Basis"))
                                            : candidatesIn(*discretisationOn(fine), fine);
    const Aggregates aggregates = aggregatesOn(fine, *candidates.nodes);
    const SystemPtr strength = strengthOn(fine, A);
    const Timer timer(A.context(), "kSA prolongator");
    const KsaLevel level =
        ksaLevel(A, candidates, aggregates, parameter<int>(isFirst() ? "ksa: first degree" : "ksa: degree"),
                 parameter<int>("ksa: iterations"), strength ? &strength->matrix() : nullptr);
    return {level.transfer, {nullptr, std::nullopt, level.coarse}};
  }
};

int dimensionOf(const Cochains& cochains) {
  if (cochains.isReversed || reachesTopCells(cochains)) return static_cast<int>(cochains.derivatives.size());
  return cochains.coordinates ? cochains.coordinates->width : 3;
}

const FactoryType basisFactory{"KFormBasisFactory", makeFactory<BasisFactory>};
const FactoryType adaptiveBasisFactory{"KFormAdaptiveBasisFactory", makeFactory<AdaptiveBasisFactory>};
const FactoryType blockGraphFactory{"KFormBlockGraphFactory", makeFactory<BlockGraphFactory>};
const FactoryType ksaProlongatorFactory{"KFormKsaPFactory", makeFactory<KsaPFactory>};

/// Adds all of kSA to a plan, and returns the factory of the first prolongator.
PlannedFactory& addKsa(Plan& plan, const PlanRequest& request, bool isAdaptive) {
  const int size = dimensionOf(request.cochains) <= 2 ? planarAggregateSize : spatialAggregateSize;
  auto& firstAggregates = plan.add("first aggregates", lloydAggregationFactory())
                              .set("lloyd: size", (isAdaptive ? 2.0 : 1.0) * size);
  auto& basis = plan.add("basis", isAdaptive ? adaptiveBasisFactory : basisFactory);
  if (isAdaptive) basis.reads("Aggregates", firstAggregates);
  auto& first = plan.add("first prolongator", ksaProlongatorFactory)
                    .reads("Aggregates", firstAggregates)
                    .reads("Basis", basis);
  const auto& nodes = plan.add("nodes", blockGraphFactory);
  const auto& aggregates =
      plan.add("aggregates", aggregationFactory()).reads("A", nodes).set("aggregation: drop tol", 0.0);
  const auto& prolongator = plan.add("prolongator", ksaProlongatorFactory).reads("Aggregates", aggregates);
  auto& fineSmoother = plan.add("fine smoother", hybridSmootherFactory()).set("hybrid: potentials", "cycle");
  const auto& smoother = plan.add("smoother", pointSmootherFactory());
  plan.addLevel(first, fineSmoother);
  plan.addLevel(first, smoother, Rebalancing{"first unbalanced product", "first rebalancing"});
  plan.addLevel(prolongator, smoother, Rebalancing());
  if (request.isFast) {
    firstAggregates.set("lloyd: iterations", 3);
    first.set("ksa: iterations", 2);
    fineSmoother.set("smoother: order", "coloured");
  }
  return first;
}

}  // namespace

Plan ksaPlan(const PlanRequest& request) {
  Plan plan{"ksa"};
  auto& first = addKsa(plan, request, false);
  if (request.isFast) first.set("ksa: first degree", 1);
  return plan;
}

Plan adaptiveKsaPlan(const PlanRequest& request) {
  Plan plan{"adaptive-ksa"};
  addKsa(plan, request, true);
  plan.coarseSolver.set("kernel tolerance", adaptiveNullSpaceTolerance);
  return plan;
}

Plan innerKsaPlan(const PlanRequest& request, const InnerCycle& cycle) {
  Plan plan{"ksa", innerCoarseSize};
  auto& first = addKsa(plan, request, false).set("Aggregates", "NoFactory");
  if (cycle.firstDegree) first.set("ksa: first degree", *cycle.firstDegree);
  if (cycle.coarsestTolerance) plan.coarseSolver.set("kernel tolerance", *cycle.coarsestTolerance);
  return plan;
}

FactoryTypes ksaFactories() {
  return {basisFactory, adaptiveBasisFactory, blockGraphFactory, ksaProlongatorFactory};
}

}  // namespace KForm::Details
