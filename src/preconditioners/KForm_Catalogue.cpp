#include "preconditioners/KForm_Catalogue.hpp"

#include <algorithm>
#include <cstring>

#include "base/KForm_Parameters.hpp"
#include "cochain/KForm_Structure.hpp"
#include "methods/auxiliary/KForm_AuxiliaryPlan.hpp"
#include "methods/csa/KForm_CsaPlan.hpp"
#include "methods/determinant/KForm_DeterminantPlan.hpp"
#include "methods/flow/KForm_FlowPlan.hpp"
#include "methods/high_order/KForm_OrderPlan.hpp"
#include "methods/ksa/KForm_KsaPlan.hpp"
#include "muelu/KForm_Hierarchy.hpp"
#include "muelu/KForm_PlanXml.hpp"

namespace KForm::Details {
namespace {

Plan chosenByAuto(Plan plan, const std::string& reason) {
  plan.notes.push_back("auto chose " + plan.method + ", because " + reason + ".");
  return plan;
}

Plan autoPlan(const PlanRequest& request) {
  if (hasLanePlan(request.cochains)) return lanePlan(request);
  if (request.cochains.nullspace) return chosenByAuto(ksaPlan(request), "lanes cannot hold this Nullspace");
  if (hasSoftPotentials(request.A, request.cochains))
    return chosenByAuto(csaPlan(request), "there are no coordinates");
  return chosenByAuto(adaptiveKsaPlan(request),
                      "there are no coordinates, and the potentials are not near the kernel");
}

struct Method {
  const char* name;
  Plan (*plan)(const PlanRequest&);
  bool readsMasses = false;
};

constexpr Method methods[] = {{"auto", autoPlan},
                              {"csa", csaPlan},
                              {"reitzinger-schoeberl", reitzingerSchoeberlPlan},
                              {"ksa", ksaPlan},
                              {"adaptive-ksa", adaptiveKsaPlan},
                              {"determinant", determinantPlan, true},
                              {"flow", flowPlan}};

const Method& methodIn(const Teuchos::ParameterList& settings) {
  const std::string name = methodNameIn(settings);
  return *std::find_if(std::begin(methods), std::end(methods),
                       [&](const Method& method) { return name == method.name; });
}

OrderLevels orderLevelsIn(const Teuchos::ParameterList& settings, int order) {
  const bool isAuto = methodNameIn(settings) == "auto";
  const std::string smoother = choiceIn(settings, "order: smoother");
  // Point smoothers damp the gradients only if the basis has separate gradient functions, as Lai's does.
  const bool hasPatches = smoother == "auto" ? isAuto || order == 0 : smoother != "points";
  const std::map<std::string, OrderCoarsening> coarsenings = {
      {"auto", hasPatches ? OrderCoarsening::ToLowest : OrderCoarsening::ByHalf},
      {"0", OrderCoarsening::ToLowest},
      {"p-1", OrderCoarsening::ByOne},
      {"p/2", OrderCoarsening::ByHalf}};
  return {order, coarsenings.at(choiceIn(settings, "order: coarsening")), hasPatches, isAuto};
}

}  // namespace

std::vector<std::string> methodNames() {
  std::vector<std::string> names;
  for (const Method& method : methods) names.emplace_back(method.name);
  return names;
}

const FactoryTypes& factoryTypes() {
  static const FactoryTypes types = [] {
    FactoryTypes all;
    for (const auto& some : {sharedFactories(), laneFactories(), csaFactories(), ksaFactories(),
                             determinantFactories(), flowFactories(), orderFactories()})
      all.insert(all.end(), some.begin(), some.end());
    std::sort(all.begin(), all.end(),
              [](const auto& a, const auto& b) { return std::strcmp(a.name, b.name) < 0; });
    return all;
  }();
  return types;
}

std::string methodNameIn(const Teuchos::ParameterList& settings) { return choiceIn(settings, "method"); }

bool readsMasses(const Teuchos::ParameterList& settings) { return methodIn(settings).readsMasses; }

Plan planFor(const Teuchos::ParameterList& settings, const Input& input) {
  const bool isFast = settings.isParameter("preset") ? choiceIn(settings, "preset") == "fast"
                                                     : methodNameIn(settings) == "auto";
  const Plan plan = methodIn(settings).plan({*input.lowest, *input.cochains, isFast});
  return input.highOrder ? withOrderLevels(plan, orderLevelsIn(settings, input.highOrder->order)) : plan;
}

SmootherPtr innerCycle(const InnerCycle& cycle) {
  const auto cochains = std::make_shared<Cochains>();
  cochains->nullspace = cycle.candidates;
  const Plan plan = innerKsaPlan({*cycle.A, *cochains}, cycle);
  const PlanXml xml = xmlOfPlan(plan, {}, factoryTypes(), cycle.A->matrix().comm().getSize());
  return setUpHierarchy(xml.list, {cycle.A, cycle.A, cochains}, factoryTypes(), {innerCycle},
                        &cycle.aggregates)
      .cycle;
}

}  // namespace KForm::Details
