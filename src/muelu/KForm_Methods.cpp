#include "muelu/KForm_Methods.hpp"

#include <algorithm>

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
int coarseSizeFor(int ranks) { return std::max(200, 16 * ranks); }

Method laneMethod(const Complex& complex, int ranks) {
  Method method = commonParts("auto", coarseSizeFor(ranks));
  addFactory(method, "aggregates", "KFormAggregationFactory");
  addFactory(method, "prolongator", "KFormSaPFactory").set("packed", true).set("Aggregates", "aggregates");
  addFactory(method, "smoother", "KFormSmoother");
  if (complex.degree == 0) {
    addLevel(method, 0, "prolongator", "smoother");
    return method;
  }
  addFactory(method, "lanes", "KFormLanePFactory").set("packed", true);
  addFactory(method, "fine smoother", complex.degree == 1 ? "KFormSmoother" : "KFormHybridSmoother");
  addLevel(method, 0, "lanes", "fine smoother");
  addLevel(method, 1, "lanes", "smoother");
  addLevel(method, 2, "prolongator", "smoother");
  if (!supportsLanes(complex))
    method.notes.emplace_back("Without coordinates, only the potentials are coarsened.");
  return method;
}

}  // namespace

const std::vector<std::string>& methodNames() {
  static const std::vector<std::string> names = {"auto"};
  return names;
}

Method methodFor(const std::string& /*name*/, const Complex& complex, int ranks) {
  return laneMethod(complex, ranks);
}

}  // namespace KForm::Details
