// The factories of "PreSmoother" and "PostSmoother".

#include "base/KForm_Timer.hpp"
#include "muelu/KForm_Factory.hpp"
#include "muelu/KForm_InnerCycle.hpp"
#include "muelu/KForm_Registry.hpp"
#include "smoothing/KForm_HybridChoice.hpp"
#include "smoothing/KForm_SmootherChoice.hpp"
#include "smoothing/direct/KForm_CoarseSolver.hpp"
#include "smoothing/patch/KForm_PatchSmoother.hpp"
#include "smoothing/patch/KForm_VertexPatches.hpp"

namespace KForm::Details {
namespace {

class PointSmootherFactory : public SmootherFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareSmoother(valid, "smoother");
    SmootherFactory::declare(valid);
  }

  SmootherPtr smootherFor(const SystemPtr& A, MueLu::Level& level) const override {
    const auto known = discretisationOn(level);
    if (isHiptmair(GetParameterList()) && known->cochains)
      return chosenHybrid(A, *known->cochains, GetParameterList(), innerCycles());
    // Blocks of rows would part the unknowns of a high-order cell, which costs what the threads gain.
    return chosenSmoother(A, hybridParameters(GetParameterList()), "smoother",
                          known->highOrder ? Threads::One : Threads::All);
  }
};

class HybridSmootherFactory : public SmootherFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareHybrid(valid);
    SmootherFactory::declare(valid);
  }

  SmootherPtr smootherFor(const SystemPtr& A, MueLu::Level& level) const override {
    return chosenHybrid(A, *cochainsOn(level), GetParameterList(), innerCycles());
  }
};

class PatchSmootherFactory : public SmootherFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareKernelTolerance(valid);
    SmootherFactory::declare(valid);
  }

  SmootherPtr smootherFor(const SystemPtr& A, MueLu::Level& level) const override {
    const auto known = discretisationOn(level);
    const Matrix patches =
        known->highOrder ? vertexPatches(*A, *known->highOrder) : vertexPatches(*A, *cochainsOn(level));
    return patchSmoother(A, patches, kernelToleranceIn(GetParameterList()));
  }
};

class CoarseSolverFactory : public OneLevelFactory {
 public:
  CoarseSolverFactory() : OneLevelFactory({"A"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    declareKernelTolerance(valid);
    declareNumber(valid, "coarse: max dense size", 2000, 0, 20000,
                  "A coarsest level with more rows than this is relaxed instead of inverted.");
  }

  void Build(MueLu::Level& level) const override {
    const auto A = operatorOn(level, "A");
    const Timer timer(contextOn(level), "coarse solver set-up");
    const SystemPtr system = systemOn(level);
    const long long rows = globalSize(*system->matrix().rows);
    const int mostRows = parameter<int>("coarse: max dense size");
    if (rows <= mostRows) {
      Set(level, "PreSmoother",
          levelSmoother(A, coarseSolver(system, kernelToleranceIn(GetParameterList())), Pass::After));
      return;
    }
    const std::string note =
        text("The coarsest level has ", rows, " rows, more than \"coarse: max dense size\" (", mostRows,
             "), so it gets sweeps in place of a solve. That can cost iterations.");
    Set(level, "PreSmoother", levelSmoother(A, defaultSmoother(system, 2), Pass::After, note));
  }
};

}  // namespace

void registerSmoothers(Registry& registry) {
  registry.addFactory<PointSmootherFactory>("KFormSmoother");
  registry.addFactory<HybridSmootherFactory>("KFormHybridSmoother");
  registry.addFactory<PatchSmootherFactory>("KFormPatchSmoother");
  registry.addFactory<CoarseSolverFactory>("KFormCoarseSolver");
}

}  // namespace KForm::Details
