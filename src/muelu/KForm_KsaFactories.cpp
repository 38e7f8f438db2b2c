// kSA's factories. The first level takes its candidates from a factory of "Basis", and leaves those of the
// next level as an entry of that level.

#include <MueLu_Aggregates.hpp>

#include "complex/KForm_Bases.hpp"
#include "complex/KForm_Structure.hpp"
#include "muelu/KForm_Factory.hpp"
#include "smoothing/KForm_InnerCycle.hpp"

namespace KForm::Details {
namespace {

void declareFirstDegree(Teuchos::ParameterList& valid) {
  declareNumber(valid, "ksa: first degree", 2, 0, 10,
                "How many layers of A's graph the first prolongator grows by.");
}

class BasisFactory : public OneLevelFactory {
  void declare(Teuchos::ParameterList& valid) const override { declareInputs(valid, {"A"}); }

  void DeclareInput(MueLu::Level& level) const override { Input(level, "A"); }

  void Build(MueLu::Level& level) const override {
    const auto A = scalarSystemOn(level);
    const Timer timer("k-form basis");
    Set(level, "Basis", basisOf(*A, *complexOn(level)));
  }
};

class AdaptiveBasisFactory : public OneLevelFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareInputs(valid, {"A", "Aggregates"});
    const AdaptiveOptions defaults;
    declareNumber(valid, "adaptive: candidates", defaults.candidates, 1, maxCandidates,
                  "The most candidates to search for.");
    declareNumber(valid, "adaptive: cycles", defaults.cycles, 1, 100,
                  "How many cycles expose each candidate.");
    declareNumber(
        valid, "adaptive: refining cycles", defaults.refiningCycles, 0, 100,
        "How many cycles stand for the inverse when the candidates found are refined; 0 leaves them.");
    declareFirstDegree(valid);
  }

  void DeclareInput(MueLu::Level& level) const override {
    Input(level, "A");
    Input(level, "Aggregates");
  }

  void Build(MueLu::Level& level) const override {
    const auto A = scalarSystemOn(level);
    const Aggregates aggregates = aggregatesOn(level, *A->matrix().rows);
    const Timer timer("adaptive basis");
    Set(level, "Basis",
        adaptiveCandidates(
            A, aggregates,
            {parameter<int>("adaptive: candidates"), parameter<int>("adaptive: cycles"),
             parameter<int>("ksa: first degree"), parameter<int>("adaptive: refining cycles")}));
  }
};

Candidates candidatesLeftOn(MueLu::Level& level) {
  if (!level.IsAvailable("Candidates")) {
    fail("Level ", level.GetLevelID(),
         " has no candidates. Give the first KFormKsaPFactory a \"Basis\", such as KFormBasisFactory.");
  }
  return level.Get<Candidates>("Candidates");
}

class BlockGraphFactory : public GraphFactory {
  SystemPtr graphFor(const System& A, MueLu::Level& level) const override {
    return std::make_shared<System>(blockGraph(A, candidatesLeftOn(level)));
  }
};

class KsaPFactory : public KeptPFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareInputs(valid, {"A", "Aggregates", "Basis"});
    declarePacked(valid);
    declareFirstDegree(valid);
    declareNumber(valid, "ksa: degree", 1, 0, 10,
                  "How many layers the prolongators below the first grow by.");
    declareNumber(valid, "ksa: iterations", 4, 0, 100,
                  "The steps of conjugate gradients that lower the prolongator's energy.");
  }

  bool isFirst() const { return !GetFactory("Basis").is_null(); }

  void DeclareInput(MueLu::Level& fine, MueLu::Level& /*coarse*/) const override {
    Input(fine, "A");
    Input(fine, "Aggregates");
    if (isFirst()) Input(fine, "Basis");
  }

  Coarsening coarsen(const System& A, MueLu::Level& fine) const override {
    const Candidates candidates =
        isFirst() ? finestCandidates(A, Get<Field>(fine, "Basis")) : candidatesLeftOn(fine);
    const Aggregates aggregates = aggregatesOn(fine, *candidates.nodes);
    const Timer timer("kSA prolongator");
    const KsaLevel level =
        ksaLevel(A, candidates, aggregates, parameter<int>(isFirst() ? "ksa: first degree" : "ksa: degree"),
                 parameter<int>("ksa: iterations"));
    return {level.transfer, [next = level.coarse](MueLu::Level& coarse) { coarse.Set("Candidates", next); }};
  }
};

}  // namespace

FactoryPtr makeBasisFactory() { return Teuchos::rcp(new BasisFactory); }
FactoryPtr makeAdaptiveBasisFactory() { return Teuchos::rcp(new AdaptiveBasisFactory); }
FactoryPtr makeBlockGraphFactory() { return Teuchos::rcp(new BlockGraphFactory); }
FactoryPtr makeKsaPFactory() { return Teuchos::rcp(new KsaPFactory); }

}  // namespace KForm::Details
