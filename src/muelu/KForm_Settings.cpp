#include "muelu/KForm_Settings.hpp"

#include <algorithm>
#include <climits>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "muelu/KForm_Agreement.hpp"
#include "muelu/KForm_Registry.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "muelu/KForm_Xml.hpp"

namespace KForm::Details {
namespace {

using Teuchos::ParameterList;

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

ParameterList ownSettings() {
  ParameterList valid;
  declareChoice(valid, "method", methodNames(), "The list of factories to start from.");
  declareChoice(valid, "preset", {"paper", "fast"},
                "A named method's defaults: those of its paper, or those that take the least time. Where "
                "auto hands over to one, it takes \"fast\" unless this is given.");
  declareUserData(valid);
  valid.set(
      "problem: complex", false,
      "Whether the matrix is the real form of a complex one, with the parts of each unknown side by side.");
  valid.set(
      "problem: indefinite", false,
      "Whether a complex matrix is the definite stand-in, K + w^2 M + i B, for a wave's K - w^2 M + i B.");
  declareChoice(valid, "order: coarsening", {"auto", "p-1", "p/2", "0"},
                "The next order below p. \"auto\" is 0 under vertex patches, and otherwise p/2.");
  declareChoice(valid, "order: smoother", {"auto", "vertex patches", "points"},
                "The smoother of the high orders. \"auto\" is points for a named method with Orders, and "
                "otherwise vertex patches.");
  declareChoice(valid, "reuse: type", {"RP", "none"},
                "Whether recompute keeps the prolongators and the thin cells of the levels whose diagonal "
                "has changed evenly.");
  valid.sublist("Factories", false, "Factories in MueLu's XML, which join the method's or change them.");
  valid.sublist("Hierarchy", false, "A hierarchy in MueLu's XML. Its levels replace the method's.");
  return valid;
}

/// RefMaxwell and Maxwell1 take their inputs at the top of the list.
ParameterList withUserDataInPlace(ParameterList settings) {
  for (const auto& name : namesIn(settings)) {
    if (name.rfind("refmaxwell:", 0) == 0 || name.rfind("maxwell1:", 0) == 0) {
      fail("The parameter \"", name,
           "\" is MueLu's, and KForm needs none of its kind. Keep the matrices and "
           "the coordinates in the list, and leave the settings out.");
    }
    if (!isUserDataName(name) || (settings.isParameter("user data") && !settings.isSublist("user data")))
      continue;
    if (settings.sublist("user data").isParameter(name))
      fail(name, " stands both in \"user data\" and beside it. Give it once.");
    const Teuchos::ParameterEntry entry = settings.getEntry(name);
    settings.sublist("user data").setEntry(name, entry);
    settings.remove(name);
  }
  return settings;
}

std::string choiceIn(const ParameterList& settings, const std::string& name) {
  return settings.isParameter(name) ? settings.get<std::string>(name) : "auto";
}

std::string factoryOf(const ParameterList& list, const std::string& label) {
  if (list.isType<std::string>(label)) return list.get<std::string>(label);
  if (!list.isSublist(label) || !list.sublist(label).isType<std::string>("factory")) return "";
  return list.sublist(label).get<std::string>("factory");
}

/// All but two of the lists in a hierarchy describe levels.
bool isLevel(const ParameterList& hierarchy, const std::string& name) {
  return hierarchy.isSublist(name) && name != "DataToWrite" && name != "matvec params";
}

void spread(const std::string& name, const Teuchos::ParameterEntry& value, Method& method) {
  bool isUsed = hierarchySettings().isParameter(name);
  if (isUsed) method.list.sublist("Hierarchy").setEntry(name, value);
  auto& factories = method.list.sublist("Factories");
  for (const auto& label : namesIn(factories)) {
    const std::string factory = factoryOf(factories, label);
    if (!isKFormFactory(factory) || !parametersOf(factory).isParameter(name)) continue;
    factories.sublist(label).setEntry(name, value);
    isUsed = true;
  }
  if (!isUsed) method.notes.push_back(text("\"", name, "\" is unused: no factory of this method has it."));
}

/// A list that names no factory changes the parameters of the method's factory with that label.
void overlayFactories(const ParameterList& given, ParameterList& factories) {
  for (const auto& label : namesIn(given)) {
    const bool isChange = given.isSublist(label) && !given.sublist(label).isParameter("factory") &&
                          !given.sublist(label).isParameter("group") &&
                          !given.sublist(label).isParameter("dependency for");
    if (isChange && !factories.isSublist(label)) {
      fail("The list \"", label,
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

/// What the method or the user has made of "Galerkin product" holds before rebalancing too.
void followGalerkinProduct(const ParameterList& given, ParameterList& factories) {
  for (const auto& label : namesIn(factories)) {
    if (label.find(unbalancedProduct) == std::string::npos || given.isParameter(label)) continue;
    ParameterList product = factories.isSublist("Galerkin product")
                                ? factories.sublist("Galerkin product")
                                : ParameterList().setEntry("factory", factories.getEntry("Galerkin product"));
    factories.set(label, product.setEntry("P", factories.sublist(label).getEntry("P")));
  }
}

/// MueLu's prolongators leave a "Nullspace" on the coarse level, which would not move along with it.
void leaveMueLusLevelsInPlace(const ParameterList& given, ParameterList& list) {
  const auto& factories = list.sublist("Factories");
  auto& hierarchy = list.sublist("Hierarchy");
  for (const auto& name : namesIn(hierarchy)) {
    if (!isLevel(hierarchy, name)) continue;
    const auto label = hierarchy.sublist(name).get<std::string>("P");
    if (factoryOf(factories, label) != "KFormRebalanceFactory" || given.isParameter(label)) continue;
    const auto prolongator = factories.sublist(label).get<std::string>("P");
    if (!isKFormFactory(factoryOf(factories, prolongator)))
      hierarchy.sublist(name).set("P", prolongator).set("A", "Galerkin product");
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

void overlayHierarchy(const ParameterList& given, ParameterList& hierarchy) {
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
    if (!level.isParameter("CoarseSolver")) level.set("CoarseSolver", "coarse solver");
    if (!level.isParameter("R") && isImplicit) level.set("R", "NoFactory");
  }
}

/// Whether a factory of MueLu's may read a level's A or P: one is named, or a level leaves one to MueLu.
bool usesMueLuFactories(const ParameterList& list) {
  const auto& factories = list.sublist("Factories");
  for (const auto& label : namesIn(factories)) {
    if (!isKFormFactory(factoryOf(factories, label))) return true;
  }
  const auto& hierarchy = list.sublist("Hierarchy");
  for (const auto& name : namesIn(hierarchy)) {
    if (!isLevel(hierarchy, name)) continue;
    if (factoryOf(hierarchy.sublist(name), "R") != "NoFactory") return true;
    for (const char* role : {"A", "P", "Smoother", "CoarseSolver"}) {
      const std::string factory = factoryOf(hierarchy.sublist(name), role);
      if (!factories.isParameter(factory) && !isKFormFactory(factory)) return true;
    }
  }
  return false;
}

/// Makes a W-cycle cover all levels, unless the list names a start level below "max levels". Older versions
/// of MueLu need a start level of "max levels" for that, and saved lists hold it. Newer versions need none.
void cycleTwiceOnAllLevels(ParameterList& hierarchy) {
  const std::string start = "W cycle start level";
  if (!hierarchy.isParameter(start)) hierarchy.setEntry(start, hierarchy.getEntry("max levels"));
  const bool namesAll = hierarchy.isType<int>(start) && hierarchy.isType<int>("max levels") &&
                        hierarchy.get<int>(start) >= hierarchy.get<int>("max levels");
  if (namesAll && wCycleBeginsAtStartLevel) hierarchy.remove(start);
}

/// Makes the factories agree with each other and with the hierarchy.
void reconcile(ParameterList& list) {
  const bool unpack = usesMueLuFactories(list);
  auto& hierarchy = list.sublist("Hierarchy");
  auto& factories = list.sublist("Factories");
  for (const auto& label : namesIn(factories)) {
    if (!factories.isSublist(label)) continue;
    auto& factory = factories.sublist(label);
    if (unpack && factory.isParameter("packed")) factory.set("packed", false);
    if (factoryOf(factories, label) == "KFormRAPFactory")
      factory.setEntry("coarse: max size", hierarchy.getEntry("coarse: max size"));
  }
  factories = inDependencyOrder(factories);
  if (!hierarchy.isParameter("verbosity")) hierarchy.set("verbosity", "none");
  if (hierarchy.get<std::string>("cycle type") == "W") cycleTwiceOnAllLevels(hierarchy);
}

}  // namespace

ParameterList solverSettings() {
  ParameterList valid;
  declareChoice(valid, "solver: type", {"auto", "cg", "minres", "gmres"},
                "createSolver's Krylov method. \"auto\" is gmres for a complex, indefinite or unsymmetric "
                "matrix, and otherwise cg.");
  declareNumber(valid, "solver: tolerance", 1e-8, 0.0, 1.0, "On the 2-norm of the true residual.");
  declareChoice(valid, "solver: relative to", {"initial residual", "right side"},
                "What the tolerance is a share of. The right side lets a good guess save iterations.");
  declareChoice(valid, "solver: stop on", {"auto", "field", "residual"},
                "\"field\" goes on past the tolerance until the solution has settled. \"auto\" does so, but "
                "for a named method with Orders, which stops as in Lai's paper.");
  declareNumber(valid, "solver: max iterations", 1000, 0, INT_MAX,
                "The most iterations for each right side.");
  declareNumber(valid, "solver: restart", 100, 1, 10000,
                "GMRES starts afresh after so many iterations, and keeps as many vectors.");
  valid.set("solver: project right side", false,
            "Whether the part of a right side that is outside a singular matrix's range is dropped, instead "
            "of refused.");
  return valid;
}

ParameterList validSettings() {
  ParameterList valid = ownSettings();
  valid.setParameters(solverSettings());
  valid.setParameters(hierarchySettings());
  for (const auto& factory : factoryNames()) {
    const ParameterList parameters = parametersOf(factory);
    for (const auto& name : namesIn(parameters)) {
      if (!valid.isParameter(name)) valid.setEntry(name, parameters.getEntry(name));
    }
  }
  return valid;
}

ParameterList checkedSettings(const ParameterList& given) {
  const ParameterList settings = withUserDataInPlace(given);
  return onlyGiven(validated(settings, validSettings(), "KForm"), settings);
}

ParameterList checkedSettings(const ParameterList& given, const Comm& comm) {
  ParameterList settings;
  runTogether(comm, [&] { settings = checkedSettings(given); });
  agreeOn(settings, comm);
  return settings;
}

ParameterList settingsInXml(const std::string& xml, const std::string& source) {
  try {
    return checkedSettings(listInXml(xml));
  } catch (const Error& error) {
    fail(source, ": ", error.what());
  } catch (const std::exception& error) {
    fail(source, " is not a Teuchos parameter list. Correct its XML. Teuchos says: ", gistOf(error.what()));
  }
}

std::string methodNameIn(const ParameterList& settings) { return choiceIn(settings, "method"); }

Input inputOf(const Teuchos::RCP<const Operator>& A, const ParameterList& settings) {
  return checkedInput(contextIn(settings), matrixOf(A), userDataOf(settings),
                      methodNamed(methodNameIn(settings)).readsMasses);
}

Method configuredMethod(const ParameterList& settings, const Input& input) {
  Method method = methodFor(methodNameIn(settings), *input.lowest, *input.cochains);
  const bool isFast =
      settings.isParameter("preset") ? settings.get<std::string>("preset") == "fast" : method.isFastByDefault;
  if (isFast) method.list.sublist("Factories").setParameters(method.fast);
  // A W-cycle would not stay definite, and a lowest order's correction is not short.
  if (isFast && method.fastOvercorrection != 1 && !input.highOrder && !settings.isSublist("Hierarchy") &&
      choiceIn(settings, "cycle type") != "W")
    method.list.sublist("Hierarchy").set("coarse grid correction scaling factor", method.fastOvercorrection);
  if (input.highOrder) {
    const OrderLevels levels{input.highOrder->order, choiceIn(settings, "order: coarsening"),
                             choiceIn(settings, "order: smoother")};
    registry().addOrderLevels(methodNameIn(settings), levels, method);
  }
  method.notes.insert(method.notes.end(), input.notes.begin(), input.notes.end());
  for (const auto& name : namesIn(settings)) {
    if (!ownSettings().isParameter(name) && !solverSettings().isParameter(name))
      spread(name, settings.getEntry(name), method);
  }
  const ParameterList given =
      settings.isSublist("Factories") ? settings.sublist("Factories") : ParameterList();
  overlayFactories(given, method.list.sublist("Factories"));
  followGalerkinProduct(given, method.list.sublist("Factories"));
  leaveMueLusLevelsInPlace(given, method.list);
  if (settings.isSublist("Hierarchy"))
    overlayHierarchy(settings.sublist("Hierarchy"), method.list.sublist("Hierarchy"));
  reconcile(method.list);
  for (const auto& name : namesIn(ownSettings())) {
    if (settings.isParameter(name) && !settings.isSublist(name))
      method.list.setEntry(name, settings.getEntry(name));
  }
  if (settings.isParameter("kernels")) method.list.setEntry("kernels", settings.getEntry("kernels"));
  return method;
}

}  // namespace KForm::Details
