#include "muelu/KForm_Methods.hpp"

#include <algorithm>

#include "base/KForm_Parameters.hpp"
#include "complex/KForm_Structure.hpp"
#include "smoothing/KForm_InnerCycle.hpp"
#include "transfer/KForm_Determinants.hpp"
#include "transfer/KForm_FlowProlongator.hpp"
#include "transfer/KForm_LaneProlongator.hpp"

namespace KForm::Details {
namespace {

Teuchos::ParameterList& addFactory(Method& method, const std::string& label, const std::string& factory) {
  return method.list.sublist("Factories").sublist(label).set("factory", factory);
}

/// Adds the factories of a level and of all below it, until another level is added. `prolongator` leads
/// from it to the level above.
Teuchos::ParameterList& addLevel(Method& method, int level, const std::string& prolongator,
                                 const std::string& smoother) {
  auto& list = method.list.sublist("Hierarchy").sublist("Level " + std::to_string(level));
  list.set("startLevel", level).set("P", prolongator).set("R", "NoFactory").set("A", "Galerkin product");
  return list.set("Smoother", smoother).set("CoarseSolver", "coarse solver");
}

/// What every method has: a Galerkin product, and a coarsest level of at most the given size.
Method commonParts(const std::string& name, int coarseSize) {
  Method method{name, Teuchos::ParameterList("KForm"), {}};
  addFactory(method, "Galerkin product", "KFormRAPFactory")
      .set("packed", true)
      .set("coarse: max size", coarseSize);
  addFactory(method, "coarse solver", "KFormCoarseSolver");
  auto& hierarchy = method.list.sublist("Hierarchy");
  hierarchy.set("max levels", 16).set("coarse: max size", coarseSize).set("cycle type", "V");
  hierarchy.set("transpose: use implicit", true).set("fuse prolongation and update", true);
  hierarchy.set("use kokkos refactor", false);
  return method;
}

/// Aggregates do not span ranks, so the coarsest level must have room for a few on each.
int coarseSizeFor(const System& A, int least) { return std::max(least, 16 * A.matrix().comm().getSize()); }

/// The papers coarsen until fewer than 500 unknowns are left.
constexpr int papersCoarseSize = 499;

/// The levels of smoothed aggregation, from the given one down.
void addAggregatedLevels(Method& method, int level, const Comm& comm) {
  auto& list = addLevel(method, level, "prolongator", "smoother");
  if (comm.getSize() == 1) return;
  auto& factories = method.list.sublist("Factories");
  factories.sublist("unbalanced product")
      .setParameters(factories.sublist("Galerkin product"))
      .set("P", "prolongator");
  addFactory(method, "rebalancing", "KFormRebalanceFactory")
      .set("packed", true)
      .set("A", "unbalanced product")
      .set("P", "prolongator");
  list.set("P", "rebalancing").set("A", "rebalancing");
}

Method laneMethod(const System& A, const Complex& complex) {
  Method method = commonParts("auto", 200);
  addFactory(method, "aggregates", "KFormAggregationFactory");
  addFactory(method, "prolongator", "KFormSaPFactory").set("packed", true).set("Aggregates", "aggregates");
  addFactory(method, "smoother", "KFormSmoother");
  if (complex.degree == 0) {
    addAggregatedLevels(method, 0, A.matrix().comm());
    return method;
  }
  addFactory(method, "lanes", "KFormLanePFactory").set("packed", true);
  if (complex.degree == 1) {
    addFactory(method, "fine smoother", "KFormSmoother");
  } else {
    // The potentials' matrix is larger than A, and a second sweep on it gains less than it costs.
    auto& smoother =
        addFactory(method, "fine smoother", "KFormHybridSmoother").set("hybrid: form", "reversed");
    if (runsOnHost) smoother.set("potential smoother: type", "Gauss-Seidel");
  }
  method.list.sublist("Factories").sublist("fine smoother").set("smoother: thin cells", "auto");
  addLevel(method, 0, "lanes", "fine smoother");
  addLevel(method, 1, "lanes", "smoother");
  addAggregatedLevels(method, 2, A.matrix().comm());
  return method;
}

Method csaMethod(const System& A, const std::string& name = "csa") {
  Method method = commonParts(name, coarseSizeFor(A, papersCoarseSize));
  addFactory(method, "nodes", "KFormNodeGraphFactory").set("packed", true);
  addFactory(method, "aggregates", "KFormAggregationFactory")
      .set("A", "nodes")
      .set("aggregation: drop tol", 0.0);
  addFactory(method, "prolongator", "KFormCsaPFactory").set("packed", true).set("Aggregates", "aggregates");
  addFactory(method, "smoother", "KFormHybridSmoother");
  addLevel(method, 0, "prolongator", "smoother");
  return method;
}

Method reitzingerSchoeberlMethod(const System& A) {
  Method method = csaMethod(A, "reitzinger-schoeberl");
  method.list.sublist("Factories")
      .sublist("prolongator")
      .set("csa: degree", 0)
      .set("csa: split cells", false);
  return method;
}

/// What the methods that derive their prolongator from a nodal one share, without the factories of both.
Method derivedMethod(const System& A, const std::string& name) {
  Method method = commonParts(name, coarseSizeFor(A, papersCoarseSize));
  addFactory(method, "nodes", "KFormNodalLaplacianFactory").set("packed", true);
  addFactory(method, "smoother", "KFormHybridSmoother");
  addLevel(method, 0, "prolongator", "smoother");
  return method;
}

Method determinantMethod(const System& A, const Complex& complex) {
  checkSimplicial(complex);
  Method method = derivedMethod(A, "determinant");
  addFactory(method, "nodal prolongator", "KFormDirectPFactory").set("packed", true).set("A", "nodes");
  addFactory(method, "prolongator", "KFormDeterminantPFactory")
      .set("packed", true)
      .set("P", "nodal prolongator");
  if (!complex.masses.empty())
    method.list.sublist("Factories").sublist("Galerkin product").set("rap: factorised", true);
  return method;
}

Method flowMethod(const System& A, const Complex& complex) {
  checkEdgeGraph(complex);
  Method method = derivedMethod(A, "flow");
  addFactory(method, "aggregates", "KFormAggregationFactory")
      .set("A", "nodes")
      .set("aggregation: drop tol", 0.0);
  addFactory(method, "nodal prolongator", "KFormSaPFactory")
      .set("packed", true)
      .set("A", "nodes")
      .set("Aggregates", "aggregates");
  addFactory(method, "prolongator", "KFormFlowPFactory").set("packed", true).set("P", "nodal prolongator");
  return method;
}

int dimensionOf(const Complex& complex) {
  if (complex.isReversed || reachesTopCells(complex)) return static_cast<int>(complex.derivatives.size());
  return complex.coordinates ? complex.coordinates->width : 3;
}

Method ksaMethod(const System& A, const Complex& complex, bool isAdaptive) {
  Method method = commonParts(isAdaptive ? "adaptive-ksa" : "ksa", coarseSizeFor(A, papersCoarseSize));
  const double size = (dimensionOf(complex) <= 2 ? 30 : 100) * (isAdaptive ? 2 : 1);
  addFactory(method, "first aggregates", "KFormLloydAggregationFactory").set("lloyd: size", size);
  auto& basis = addFactory(method, "basis", isAdaptive ? "KFormAdaptiveBasisFactory" : "KFormBasisFactory");
  if (isAdaptive) {
    basis.set("Aggregates", "first aggregates");
    method.list.sublist("Factories")
        .sublist("coarse solver")
        .set("kernel tolerance", adaptiveKernelTolerance);
  }
  addFactory(method, "first prolongator", "KFormKsaPFactory")
      .set("packed", true)
      .set("Aggregates", "first aggregates")
      .set("Basis", "basis");
  addFactory(method, "nodes", "KFormBlockGraphFactory").set("packed", true);
  addFactory(method, "aggregates", "KFormAggregationFactory")
      .set("A", "nodes")
      .set("aggregation: drop tol", 0.0);
  addFactory(method, "prolongator", "KFormKsaPFactory").set("packed", true).set("Aggregates", "aggregates");
  addFactory(method, "fine smoother", "KFormHybridSmoother").set("hybrid: potentials", "cycle");
  addFactory(method, "smoother", "KFormSmoother");
  addLevel(method, 0, "first prolongator", "fine smoother");
  addLevel(method, 1, "first prolongator", "smoother");
  addLevel(method, 2, "prolongator", "smoother");
  return method;
}

Method withNote(Method method, const std::string& reason) {
  method.notes.push_back("auto chose " + method.name + ", because " + reason + ".");
  return method;
}

Method autoMethod(const System& A, const Complex& complex) {
  const bool hasSeveralCandidates = complex.nullspace && complex.nullspace->width > 1;
  if (complex.degree == 0 ? !hasSeveralCandidates : supportsLanes(complex)) return laneMethod(A, complex);
  if (complex.nullspace) return withNote(ksaMethod(A, complex, false), "lanes cannot hold this Nullspace");
  if (hasSoftPotentials(A, complex)) return withNote(csaMethod(A), "there are no coordinates");
  return withNote(ksaMethod(A, complex, true),
                  "there are no coordinates, and the potentials are not near the kernel");
}

}  // namespace

const std::vector<std::string>& methodNames() {
  static const std::vector<std::string> names = {
      "auto", "csa", "ksa", "adaptive-ksa", "reitzinger-schoeberl", "determinant", "flow"};
  return names;
}

Method methodFor(const std::string& name, const System& A, const Complex& complex) {
  if (name == "auto") return autoMethod(A, complex);
  if (name == "reitzinger-schoeberl") return reitzingerSchoeberlMethod(A);
  if (name == "determinant") return determinantMethod(A, complex);
  if (name == "flow") return flowMethod(A, complex);
  return name == "csa" ? csaMethod(A) : ksaMethod(A, complex, name == "adaptive-ksa");
}

void addOrderLevels(const std::string& name, const OrderLevels& levels, Method& method) {
  // Point smoothers damp the gradients only if those are basis functions of their own, as in Lai's basis.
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

}  // namespace KForm::Details
