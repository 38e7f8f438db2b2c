#include "muelu/KForm_Methods.hpp"

namespace KForm::Details {

Teuchos::ParameterList& addFactory(Method& method, const std::string& label, const std::string& factory) {
  return method.list.sublist("Factories").sublist(label).set("factory", factory);
}

Teuchos::ParameterList& addLevel(Method& method, int level, const std::string& prolongator,
                                 const std::string& smoother) {
  auto& list = method.list.sublist("Hierarchy").sublist("Level " + std::to_string(level));
  list.set("startLevel", level).set("P", prolongator).set("R", "NoFactory").set("A", "Galerkin product");
  return list.set("Smoother", smoother).set("CoarseSolver", "coarse solver");
}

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

void addBalancedLevel(Method& method, int level, const std::string& prolongator, const std::string& smoother,
                      const System& A) {
  auto& list = addLevel(method, level, prolongator, smoother);
  if (A.matrix().comm().getSize() == 1) return;
  const std::string prefix = prolongator.substr(0, prolongator.rfind("prolongator"));
  method.list.sublist("Factories")
      .sublist(prefix + unbalancedProduct)
      .setParameters(method.list.sublist("Factories").sublist("Galerkin product"))
      .set("P", prolongator);
  addFactory(method, prefix + "rebalancing", "KFormRebalanceFactory")
      .set("packed", true)
      .set("A", prefix + unbalancedProduct)
      .set("P", prolongator);
  list.set("P", prefix + "rebalancing").set("A", prefix + "rebalancing");
}

Method derivedMethod(const System& A, const std::string& name) {
  Method method = commonParts(name, papersCoarseSize);
  addFactory(method, "nodes", "KFormNodalLaplacianFactory").set("packed", true);
  addFactory(method, "smoother", "KFormHybridSmoother");
  addBalancedLevel(method, 0, "prolongator", "smoother", A);
  return method;
}

}  // namespace KForm::Details
