// The factories of "PreSmoother" and "PostSmoother".

#include "complex/KForm_Complex.hpp"
#include "muelu/KForm_Factory.hpp"
#include "smoothing/KForm_CoarseSolver.hpp"
#include "smoothing/KForm_Hybrid.hpp"
#include "smoothing/KForm_SmootherChoice.hpp"

namespace KForm::Details {
namespace {

class SmootherFactory : public OneLevelFactory {
 protected:
  void declare(Teuchos::ParameterList& valid) const override {
    declareInputs(valid, {"A"});
    declareSmoother(valid, "smoother");
  }

  void DeclareInput(MueLu::Level& level) const override { Input(level, "A"); }

  virtual SmootherPtr smootherFor(const SystemPtr& A, MueLu::Level& /*level*/) const {
    return chosenSmoother(A, GetParameterList(), "smoother");
  }

  void Build(MueLu::Level& level) const final {
    const auto A = operatorOn(level, "A");
    const Timer timer("smoother set-up");
    const auto smoother = smootherFor(systemOf(A), level);
    Set(level, "PreSmoother", levelSmoother(A, smoother, Pass::Before));
    Set(level, "PostSmoother", levelSmoother(A, smoother, Pass::After));
  }
};

class HybridSmootherFactory : public SmootherFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    SmootherFactory::declare(valid);
    declareInputs(valid, {"Complex"});
    declareSmoother(valid, "potential smoother");
    declareChoice(valid, "hybrid: form", {"half", "full"},
                  "Whether a pass smooths A on one side of the potentials, or on both.");
    declareKernelTolerance(valid);
  }

  void DeclareInput(MueLu::Level& level) const override {
    Input(level, "A");
    Input(level, "Complex");
  }

  SmootherPtr smootherFor(const SystemPtr& A, MueLu::Level& level) const override {
    const auto complex = Get<ComplexPtr>(level, "Complex");
    auto primary = SmootherFactory::smootherFor(A, level);
    if (complex->degree == 0) return primary;
    const auto D = potentialTransfer(*A, complex->derivatives[complex->degree - 1]);
    const auto potentials = coarseSystem(*A, *D, parameter<double>("kernel tolerance"));
    const auto form =
        parameter<std::string>("hybrid: form") == "full" ? Hybrid::Form::Full : Hybrid::Form::Half;
    return std::make_shared<Hybrid>(
        A, primary, D, chosenSmoother(potentials, GetParameterList(), "potential smoother"), form);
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
    const auto solver = coarseSolver(systemOf(A), parameter<double>("kernel tolerance"),
                                     parameter<int>("coarse: max dense size"));
    Set(level, "PreSmoother", levelSmoother(A, solver, Pass::After));
  }
};

}  // namespace

FactoryPtr makeSmootherFactory() { return Teuchos::rcp(new SmootherFactory); }
FactoryPtr makeHybridSmootherFactory() { return Teuchos::rcp(new HybridSmootherFactory); }
FactoryPtr makeCoarseSolverFactory() { return Teuchos::rcp(new CoarseSolverFactory); }

}  // namespace KForm::Details
