#include "muelu/KForm_PlanXml.hpp"

#include <climits>

#include "base/KForm_Compatibility.hpp"
#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

using Teuchos::ParameterList;

constexpr const char* wCycleStartLevel = "W cycle start level";

ParameterList sublistOrEmpty(const ParameterList& list, const std::string& name) {
  return list.isSublist(name) ? list.sublist(name) : ParameterList();
}

std::string factoryOf(const ParameterList& list, const std::string& label) {
  if (list.isType<std::string>(label)) return list.get<std::string>(label);
  if (!list.isSublist(label) || !list.sublist(label).isType<std::string>("factory")) return "";
  return list.sublist(label).get<std::string>("factory");
}

/// Whether an entry of the list "Hierarchy" describes a level.
bool isLevel(const ParameterList& hierarchy, const std::string& name) {
  return hierarchy.isSublist(name) && name != "DataToWrite" && name != "matvec params";
}

/// A list that names no factory changes the parameters of the method's factory with that label.
void overlayFactories(const ParameterList& given, ParameterList& factories) {
  for (const auto& label : namesIn(given)) {
    const bool isChange = given.isSublist(label) && !given.sublist(label).isParameter("factory") &&
                          !given.sublist(label).isParameter("group") &&
                          !given.sublist(label).isParameter("dependency for");
    if (isChange && !factories.isSublist(label)) {
      fail({Code::Parameter, "Factories"}, "The list \"", label,
           "\" under \"Factories\" names no \"factory\". Add one, or did you mean the method's \"",
           nearest(label, namesIn(factories)), "\"?");
    }
    if (isChange) {
      factories.sublist(label).setParameters(given.sublist(label));
    } else {
      factories.setEntry(label, given.getEntry(label));
    }
  }
}

void appendAfterInputs(const std::string& label, ParameterList& pending, ParameterList& ordered) {
  if (!pending.isParameter(label)) return;
  const Teuchos::ParameterEntry entry = pending.getEntry(label);
  pending.remove(label);
  if (entry.isList()) {
    const auto& list = Teuchos::getValue<ParameterList>(entry);
    for (const auto& name : namesIn(list)) {
      if (list.isType<std::string>(name)) appendAfterInputs(list.get<std::string>(name), pending, ordered);
    }
  }
  ordered.setEntry(label, entry);
}

/// MueLu wants each factory defined before another refers to it.
ParameterList inDependencyOrder(ParameterList pending) {
  ParameterList ordered(pending.name());
  for (const auto& label : namesIn(pending)) appendAfterInputs(label, pending, ordered);
  return ordered;
}

void overlayHierarchy(const ParameterList& given, const Plan& plan, ParameterList& hierarchy) {
  bool hasLevels = false;
  for (const auto& name : namesIn(given)) hasLevels = hasLevels || isLevel(given, name);
  for (const auto& name : namesIn(hierarchy)) {
    if (hasLevels && isLevel(hierarchy, name)) hierarchy.remove(name);
  }
  hierarchy.setParameters(given);
  const bool isImplicit = hierarchy.get<bool>("transpose: use implicit");
  for (const auto& name : namesIn(given)) {
    if (!isLevel(given, name)) continue;
    auto& level = hierarchy.sublist(name);
    // MueLu's own defaults would be a direct solver that fails on singular systems, and an unused transpose.
    if (!level.isParameter("CoarseSolver")) level.set("CoarseSolver", plan.coarseSolver.label);
    if (!level.isParameter("R") && isImplicit) level.set("R", "NoFactory");
  }
}

/// Whether one of MueLu's own factories may read a level's A or P. That is so if the XML names one, or if a
/// level leaves a role to MueLu's default.
bool usesMueLuFactories(const FactoryTypes& types, const ParameterList& factories,
                        const ParameterList& hierarchy) {
  for (const auto& label : namesIn(factories)) {
    if (typeNamed(types, factoryOf(factories, label)) == nullptr) return true;
  }
  for (const auto& name : namesIn(hierarchy)) {
    if (!isLevel(hierarchy, name)) continue;
    if (factoryOf(hierarchy.sublist(name), "R") != "NoFactory") return true;
    for (const char* role : {"A", "P", "Smoother", "CoarseSolver"}) {
      const std::string factory = factoryOf(hierarchy.sublist(name), role);
      if (!factories.isParameter(factory) && typeNamed(types, factory) == nullptr) return true;
    }
  }
  return false;
}

/// The plan's factories, with those that rebalance its levels.
std::vector<PlannedFactory> allFactoriesOf(const Plan& plan) {
  std::vector<PlannedFactory> all = {plan.galerkinProduct, plan.coarseSolver};
  all.insert(all.end(), plan.factories.begin(), plan.factories.end());
  for (const PlannedLevel& level : plan.levels) {
    if (!level.rebalancing) continue;
    PlannedFactory product = plan.galerkinProduct;
    product.label = level.rebalancing->product;
    all.push_back(product.set("P", level.prolongator));
    all.push_back(PlannedFactory{level.rebalancing->mover, rebalanceFactory()}
                      .reads("A", product)
                      .set("P", level.prolongator));
  }
  return all;
}

/// Step 1. Takes the parameters that it uses out of `unused`.
ParameterList factoriesXml(const Plan& plan, const ParameterList& settings, ParameterList& unused) {
  ParameterList factories("Factories");
  for (const PlannedFactory& factory : allFactoriesOf(plan)) {
    const ParameterList valid = parametersOf(factory.type);
    auto& list = factories.sublist(factory.label).set("factory", factory.type.name);
    if (valid.isParameter("packed")) list.set("packed", true);
    list.setParameters(factory.parameters);
    for (const auto& name : namesIn(settings)) {
      if (!valid.isParameter(name)) continue;
      list.setEntry(name, settings.getEntry(name));
      unused.remove(name, false);
    }
  }
  const ParameterList given = sublistOrEmpty(settings, "Factories");
  overlayFactories(given, factories);
  // The user's changes to the Galerkin product also apply to its copy that feeds the rebalancing.
  const std::string& product = plan.galerkinProduct.label;
  for (const PlannedLevel& level : plan.levels) {
    if (!level.rebalancing || given.isParameter(level.rebalancing->product)) continue;
    ParameterList copy = factories.isSublist(product)
                             ? factories.sublist(product)
                             : ParameterList().setEntry("factory", factories.getEntry(product));
    factories.set(level.rebalancing->product, copy.set("P", level.prolongator));
  }
  return factories;
}

/// Makes a W-cycle cover all levels, unless the list names a start level below "max levels". Older versions
/// of MueLu need a start level of "max levels" for that, and saved lists hold it. Newer versions need none.
void cycleTwiceOnAllLevels(ParameterList& hierarchy) {
  if (!hierarchy.isParameter(wCycleStartLevel))
    hierarchy.setEntry(wCycleStartLevel, hierarchy.getEntry("max levels"));
  if (wCycleBeginsAtStartLevel && hasUniformCycle(hierarchy)) hierarchy.remove(wCycleStartLevel);
}

/// Step 2.
ParameterList hierarchyXml(const Plan& plan, const ParameterList& settings, const FactoryTypes& types,
                           const ParameterList& factories) {
  ParameterList hierarchy("Hierarchy");
  hierarchy.set("max levels", plan.maxLevels).set("coarse: max size", plan.coarseSize).set("cycle type", "V");
  hierarchy.set("transpose: use implicit", true).set("fuse prolongation and update", true);
  hierarchy.set("use kokkos refactor", false).set("verbosity", "none");
  for (const auto& name : namesIn(hierarchySettings())) {
    if (settings.isParameter(name)) hierarchy.setEntry(name, settings.getEntry(name));
  }
  // With overcorrection a W-cycle would not stay definite.
  if (plan.overcorrection != 1 && !settings.isSublist("Hierarchy") &&
      hierarchy.get<std::string>("cycle type") != "W")
    hierarchy.set("coarse grid correction scaling factor", plan.overcorrection);
  int number = 0;
  for (const PlannedLevel& level : plan.levels) {
    // A level under one of MueLu's prolongators is rebalanced only if the user asks. Those prolongators leave
    // a "Nullspace" on the coarse level, which the rebalancing would not move.
    const bool moves =
        level.rebalancing && (typeNamed(types, factoryOf(factories, level.prolongator)) != nullptr ||
                              sublistOrEmpty(settings, "Factories").isParameter(level.rebalancing->mover));
    auto& list = hierarchy.sublist("Level " + std::to_string(number)).set("startLevel", number);
    list.set("P", moves ? level.rebalancing->mover : level.prolongator).set("R", "NoFactory");
    list.set("A", moves ? level.rebalancing->mover : plan.galerkinProduct.label);
    list.set("Smoother", level.smoother).set("CoarseSolver", plan.coarseSolver.label);
    ++number;
  }
  overlayHierarchy(sublistOrEmpty(settings, "Hierarchy"), plan, hierarchy);
  if (hierarchy.get<std::string>("cycle type") == "W") cycleTwiceOnAllLevels(hierarchy);
  return hierarchy;
}

}  // namespace

ParameterList hierarchySettings() {
  ParameterList valid;
  declareNumber(valid, "max levels", 16, 1, 100, "The most levels that the hierarchy may have.");
  declareNumber(valid, "coarse: max size", 200, 1, INT_MAX,
                "A level of at most so many unknowns is the last, as is one that is hardly smaller than the "
                "level above. The named methods take 499.");
  declareChoice(valid, "cycle type", {"V", "W"}, "The multigrid cycle.");
  declareChoice(valid, "verbosity", {"none", "low", "medium", "high", "extreme", "test"},
                "How much KForm and MueLu print. From \"low\" on, the hierarchy.");
  return valid;
}

PlanXml xmlOfPlan(const Plan& plan, const ParameterList& settings, const FactoryTypes& types, int ranks) {
  Plan onRanks = plan;
  for (PlannedLevel& level : onRanks.levels) {
    if (ranks == 1) level.rebalancing.reset();
  }
  ParameterList unused = settings;
  ParameterList factories = factoriesXml(onRanks, settings, unused);
  const ParameterList hierarchy = hierarchyXml(onRanks, settings, types, factories);

  const bool unpacks = usesMueLuFactories(types, factories, hierarchy);
  for (const auto& label : namesIn(factories)) {
    if (!factories.isSublist(label)) continue;
    auto& factory = factories.sublist(label);
    if (unpacks && factory.isParameter("packed")) factory.set("packed", false);
    if (factoryOf(factories, label) == galerkinProductFactory().name)
      factory.setEntry("coarse: max size", hierarchy.getEntry("coarse: max size"));
  }
  PlanXml xml{ParameterList("KForm"), {}};
  xml.list.set("Factories", inDependencyOrder(factories)).set("Hierarchy", hierarchy);
  for (const auto& name : namesIn(unused)) {
    if (!xml.list.isSublist(name) && !hierarchySettings().isParameter(name)) xml.unused.push_back(name);
  }
  return xml;
}

bool hasUniformCycle(const ParameterList& hierarchy) {
  if (hierarchy.get<std::string>("cycle type") != "W" || !hierarchy.isParameter(wCycleStartLevel))
    return true;
  return hierarchy.isType<int>(wCycleStartLevel) && hierarchy.isType<int>("max levels") &&
         hierarchy.get<int>(wCycleStartLevel) >= hierarchy.get<int>("max levels");
}

}  // namespace KForm::Details
