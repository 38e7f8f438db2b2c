// The factories for the levels of high order. Such a level has the entry "High order", and no complex.

#include "complex/KForm_HighOrder.hpp"
#include "muelu/KForm_Factory.hpp"
#include "smoothing/KForm_PatchSmoother.hpp"
#include "smoothing/KForm_SmootherChoice.hpp"

namespace KForm::Details {
namespace {

HighOrder highOrderOn(MueLu::Level& level) {
  if (!level.IsAvailable("High order")) {
    fail(
        "Level ", level.GetLevelID(),
        " is of the lowest order, but one of its factories is for high orders. Give Orders or an Embedding.");
  }
  return level.Get<HighOrder>("High order");
}

class OrderPFactory : public TwoLevelFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareInputs(valid, {"A"});
    declarePacked(valid);
    declareNumber(valid, "order: target", 0, 0, 100, "The order of the coarse level.");
  }

  void DeclareInput(MueLu::Level& fine, MueLu::Level& /*coarse*/) const override { Input(fine, "A"); }

  void Build(MueLu::Level& fine, MueLu::Level& coarse) const override {
    const auto A = scalarSystemOn(fine);
    const Timer timer("order prolongator");
    const HighOrder space = highOrderOn(fine);
    const int order = parameter<int>("order: target");
    const LowerOrder lower = lowerOrder(*A, space, order);
    order == 0 ? coarse.Set("Complex", space.complex) : coarse.Set("High order", lower.coarse);
    const TransferPtr transfer = std::make_shared<Transfer>(*A, lower.P, LaneRoles{});
    storeOperator(coarse, "P", levelOperator(transfer, parameter<bool>("packed")), this);
  }
};

class PatchSmootherFactory : public SmootherFactory {
  void declareOwn(Teuchos::ParameterList& valid) const override { declareKernelTolerance(valid); }

  SmootherPtr smootherFor(const SystemPtr& A, MueLu::Level& level) const override {
    const Matrix patches = level.IsAvailable("High order") ? vertexPatches(*A, highOrderOn(level))
                                                           : vertexPatches(*A, *complexOn(level));
    return patchSmoother(A, patches, kernelToleranceIn(GetParameterList()));
  }
};

}  // namespace

FactoryPtr makeOrderPFactory() { return Teuchos::rcp(new OrderPFactory); }
FactoryPtr makePatchSmootherFactory() { return Teuchos::rcp(new PatchSmootherFactory); }

}  // namespace KForm::Details
