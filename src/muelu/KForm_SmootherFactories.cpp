// The factories of "PreSmoother" and "PostSmoother".

#include "base/KForm_Timer.hpp"
#include "muelu/KForm_Factory.hpp"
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

  Maker makerOn(MueLu::Level& level) const override {
    return [known = discretisationOn(level), parameters = GetParameterList(),
            makeCycle = resources().makeCycle](const SystemPtr& A) {
      if (isHiptmair(parameters) && known->cochains)
        return chosenHybrid(A, *known->cochains, parameters, makeCycle);
      // At a high order, one thread sweeps. The threads' blocks of rows would split the unknowns of a cell,
      // and the further iterations would cost what the threads gain.
      return chosenSmoother(A, hybridParameters(parameters), "smoother",
                            known->highOrder ? Threads::One : Threads::All);
    };
  }

  ComplexSmootherMaker complexMakerOn(MueLu::Level& level, const SystemPtr& /*A*/) const override {
    const auto& parameters = GetParameterList();
    if (namesIfpack2(parameters) || parameters.sublist("smoother: params").numParams() > 0) return nullptr;
    return [make = makerOn(level)](const SystemPtr& Z, double /*dampingOfPatches*/) { return make(Z); };
  }
};

class HybridSmootherFactory : public SmootherFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareHybrid(valid);
    SmootherFactory::declare(valid);
  }

  Maker makerOn(MueLu::Level& level) const override {
    return [cochains = cochainsOn(level), parameters = GetParameterList(), makeCycle = resources().makeCycle](
               const SystemPtr& A) { return chosenHybrid(A, *cochains, parameters, makeCycle); };
  }
};

class PatchSmootherFactory : public SmootherFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareNullSpaceTolerance(valid);
    SmootherFactory::declare(valid);
  }

  /// The patches come from the real A, and the smoother may be for a complex Z.
  auto makerOfPatches(MueLu::Level& level) const {
    const auto known = discretisationOn(level);
    return [known, cochains = known->highOrder ? nullptr : cochainsOn(level),
            tolerance = nullSpaceToleranceIn(GetParameterList())](const System& A, const SystemPtr& Z,
                                                                  double damping) {
      return patchSmoother(
          Z, cochains ? vertexPatches(A, *cochains) : vertexPatches(A, known->highOrder.value()), tolerance,
          damping);
    };
  }

  Maker makerOn(MueLu::Level& level) const override {
    return [make = makerOfPatches(level)](const SystemPtr& A) { return make(*A, A, 1); };
  }

  ComplexSmootherMaker complexMakerOn(MueLu::Level& level, const SystemPtr& A) const override {
    return [A, make = makerOfPatches(level)](const SystemPtr& Z, double damping) {
      return make(*A, Z, damping);
    };
  }
};

class CoarseSolverFactory : public OneLevelFactory {
 public:
  CoarseSolverFactory() : OneLevelFactory({"A"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    declareNullSpaceTolerance(valid);
    declareNumber(valid, "coarse: max dense size", 2000, 0, 20000,
                  "A coarsest level with more rows than this is relaxed instead of inverted.");
  }

  void Build(MueLu::Level& level) const override {
    const SystemPtr A = systemOn(level);
    const long long rows = globalSize(*A->matrix().rows);
    const int maxRows = parameter<int>("coarse: max dense size");
    const bool isDense = rows <= maxRows;
    const auto make = [A, isDense, tolerance = nullSpaceToleranceIn(GetParameterList())] {
      const Timer timer(A->context(), "coarse solver set-up");
      return isDense ? coarseSolver(A, tolerance) : defaultSmoother(A, 2);
    };
    const std::string note =
        isDense ? ""
                : text("The coarsest level has ", rows, " rows, more than \"coarse: max dense size\" (",
                       maxRows, "), so it gets sweeps in place of a solve. That can cost iterations.");
    Set(level, "PreSmoother", levelSmoother(A, pendingSmoother(level, make, note), Pass::After));
  }
};

}  // namespace

FactoryType pointSmootherFactory() { return {"KFormSmoother", makeFactory<PointSmootherFactory>}; }
FactoryType hybridSmootherFactory() { return {"KFormHybridSmoother", makeFactory<HybridSmootherFactory>}; }
FactoryType patchSmootherFactory() { return {"KFormPatchSmoother", makeFactory<PatchSmootherFactory>}; }
FactoryType coarseSolverFactory() { return {"KFormCoarseSolver", makeFactory<CoarseSolverFactory>}; }

}  // namespace KForm::Details
