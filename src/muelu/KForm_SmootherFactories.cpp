// The factories of "PreSmoother" and "PostSmoother".

#include "complex/KForm_Complex.hpp"
#include "muelu/KForm_Factory.hpp"
#include "smoothing/KForm_CoarseSolver.hpp"
#include "smoothing/KForm_HybridChoice.hpp"
#include "smoothing/KForm_SmootherChoice.hpp"

namespace KForm::Details {
namespace {

class PointSmootherFactory : public SmootherFactory {
  void declareOwn(Teuchos::ParameterList& valid) const override { declareSmoother(valid, "smoother"); }

  SmootherPtr smootherFor(const SystemPtr& A, MueLu::Level& level) const override {
    // Blocks of rows would part the unknowns of a high-order cell, which costs what the threads gain.
    return chosenSmoother(A, GetParameterList(), "smoother",
                          level.IsAvailable("High order") ? Threads::One : Threads::All);
  }
};

class HybridSmootherFactory : public SmootherFactory {
  void declareOwn(Teuchos::ParameterList& valid) const override { declareHybrid(valid); }

  SmootherPtr smootherFor(const SystemPtr& A, MueLu::Level& level) const override {
    return chosenHybrid(A, *complexOn(level), GetParameterList());
  }
};

class CoarseSolverFactory : public OneLevelFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareInputs(valid, {"A"});
    declareKernelTolerance(valid);
    declareNumber(valid, "coarse: max dense size", 2000, 0, 20000,
                  "A coarsest level with more rows than this is relaxed instead of inverted.");
  }

  void DeclareInput(MueLu::Level& level) const override { Input(level, "A"); }

  void Build(MueLu::Level& level) const override {
    const auto A = operatorOn(level, "A");
    const Timer timer("coarse solver set-up");
    const auto solver = coarseSolver(systemOf(A), kernelToleranceIn(GetParameterList()),
                                     parameter<int>("coarse: max dense size"));
    Set(level, "PreSmoother", levelSmoother(A, solver, Pass::After));
  }
};

}  // namespace

FactoryPtr makeSmootherFactory() { return Teuchos::rcp(new PointSmootherFactory); }
FactoryPtr makeHybridSmootherFactory() { return Teuchos::rcp(new HybridSmootherFactory); }
FactoryPtr makeCoarseSolverFactory() { return Teuchos::rcp(new CoarseSolverFactory); }

}  // namespace KForm::Details
