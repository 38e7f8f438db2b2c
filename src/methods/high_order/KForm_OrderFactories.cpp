// The factory that lowers the order, and the plan of the high orders.

#include "base/KForm_Timer.hpp"
#include "methods/high_order/KForm_LowerOrder.hpp"
#include "methods/high_order/KForm_OrderPlan.hpp"
#include "muelu/KForm_Factory.hpp"

namespace KForm::Details {
namespace {

class OrderPFactory : public ProlongatorFactory {
 public:
  OrderPFactory() : ProlongatorFactory({"A", "Discretisation"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    declarePacked(valid);
    declareNumber(valid, "order: target", 0, 0, 100, "The order of the coarse level.");
  }

  void Build(MueLu::Level& fine, MueLu::Level& coarse) const override {
    const auto A = scalarSystemOn(fine);
    const auto known = discretisationOn(fine);
    if (!known->highOrder) {
      fail({Code::Parameter, "Factories"}, "Level ", fine.GetLevelID(),
           " is of the lowest order, but one of its factories is for high orders. Give ", term("Orders"),
           " or an ", term("Embedding"), ".");
    }
    const Timer timer(A->context(), "order prolongator");
    const int order = parameter<int>("order: target");
    const LowerOrder lower = lowerOrder(*A, *known->highOrder, order);
    Discretisation below;
    if (order == 0) {
      below.cochains = known->highOrder->cochains;
    } else {
      below.highOrder = lower.coarse;
    }
    store(coarse, {std::make_shared<Transfer>(*A, lower.P, LaneRoles{}), below});
  }
};

const FactoryType orderProlongatorFactory{"KFormOrderPFactory", makeFactory<OrderPFactory>};

int orderBelow(int order, OrderCoarsening coarsening) {
  if (coarsening == OrderCoarsening::ToLowest) return 0;
  return coarsening == OrderCoarsening::ByOne ? order - 1 : order / 2;
}

}  // namespace

Plan withOrderLevels(Plan plan, const OrderLevels& orders) {
  const std::vector<PlannedLevel> lowest = std::exchange(plan.levels, {});
  auto& smoother =
      plan.add("order smoother", orders.hasPatches ? patchSmootherFactory() : pointSmootherFactory());
  if (orders.solvesThinCells) smoother.set("smoother: thin cells", "auto");
  for (int order = std::max(orders.order, 1); order > 0; ++plan.maxLevels) {
    order = orderBelow(order, orders.coarsening);
    const auto& prolongator =
        plan.add("order " + std::to_string(order), orderProlongatorFactory).set("order: target", order);
    if (plan.levels.empty()) plan.addLevel(prolongator, smoother);
    plan.addLevel(prolongator, smoother);
  }
  plan.levels.back().smoother = lowest.front().smoother;
  plan.levels.insert(plan.levels.end(), lowest.begin() + (lowest.size() > 1 ? 1 : 0), lowest.end());
  plan.overcorrection = 1;  // It would also scale the lowest order's correction, which is not too small.
  return plan;
}

FactoryTypes orderFactories() { return {orderProlongatorFactory}; }

}  // namespace KForm::Details
