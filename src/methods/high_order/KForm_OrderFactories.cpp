// The levels of high order. They come first in the hierarchy, and lead down to the lowest order, where the
// chosen method's own levels begin.

#include "base/KForm_Timer.hpp"
#include "methods/high_order/KForm_LowerOrder.hpp"
#include "muelu/KForm_Factory.hpp"
#include "muelu/KForm_Registry.hpp"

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
      fail("Level ", fine.GetLevelID(),
           " is of the lowest order, but one of its factories is for high orders. Give Orders or an "
           "Embedding.");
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

/// Puts the levels of high order above a method's own. `name` is the method that the user asked for.
void addOrderLevels(const std::string& name, const OrderLevels& levels, Method& method) {
  // Point smoothers damp the gradients only if the basis has separate gradient functions, as Lai's does.
  const bool hasPatches =
      levels.smoother == "auto" ? name == "auto" || levels.order == 0 : levels.smoother != "points";
  const std::string coarsening = levels.coarsening != "auto" ? levels.coarsening : (hasPatches ? "0" : "p/2");
  auto& hierarchy = method.list.sublist("Hierarchy");
  std::vector<Teuchos::ParameterList> below;
  for (const auto& label : namesIn(hierarchy)) {
    if (!hierarchy.isSublist(label)) continue;
    below.push_back(hierarchy.sublist(label));
    hierarchy.remove(label);
  }
  if (below.size() == 1) below.push_back(below.front());
  auto& smoother = addFactory(method, "order smoother", hasPatches ? "KFormPatchSmoother" : "KFormSmoother");
  if (name == "auto") smoother.set("smoother: thin cells", "auto");
  int level = 0;
  for (int order = std::max(levels.order, 1); order > 0; ++level) {
    order = coarsening == "0" ? 0 : (coarsening == "p-1" ? order - 1 : order / 2);
    const std::string label = "order " + std::to_string(order);
    addFactory(method, label, "KFormOrderPFactory").set("packed", true).set("order: target", order);
    if (level == 0) addLevel(method, 0, label, "order smoother");
    addLevel(method, level + 1, label,
             order > 0 ? "order smoother" : below.front().get<std::string>("Smoother"));
  }
  hierarchy.set("max levels", hierarchy.get<int>("max levels") + level);
  for (std::size_t l = 1; l < below.size(); ++l) {
    ++level;
    hierarchy.set(text("Level ", level), below[l].set("startLevel", level));
  }
}

}  // namespace

void registerHighOrder(Registry& registry) {
  registry.addFactory<OrderPFactory>("KFormOrderPFactory");
  registry.addOrderLevels = addOrderLevels;
}

}  // namespace KForm::Details
