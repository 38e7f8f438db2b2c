// The method determinant, and its factories.

#include "base/KForm_Timer.hpp"
#include "methods/determinant/KForm_Determinants.hpp"
#include "methods/determinant/KForm_DirectInterpolation.hpp"
#include "muelu/KForm_Factory.hpp"
#include "muelu/KForm_Registry.hpp"

namespace KForm::Details {
namespace {

class DirectPFactory : public KeptPFactory {
 public:
  DirectPFactory() : KeptPFactory({"A"}) {}

 private:
  Coarsening coarsen(const System& A, MueLu::Level& /*fine*/) const override {
    const Timer timer(A.context(), "direct interpolation");
    return {directTransfer(A)};
  }
};

class DeterminantPFactory : public DerivedPFactory {
  CoarseLevel derive(const System& A, const Cochains& cochains, const Matrix& nodal) const override {
    return determinantLevel(A, cochains, nodal);
  }
};

Method determinantMethod(const System& A, const Cochains& cochains) {
  checkSimplicial(cochains);
  Method method = derivedMethod(A, "determinant");
  addFactory(method, "nodal prolongator", "KFormDirectPFactory").set("packed", true).set("A", "nodes");
  addFactory(method, "prolongator", "KFormDeterminantPFactory")
      .set("packed", true)
      .set("P", "nodal prolongator");
  if (!cochains.masses.empty())
    method.list.sublist("Factories").sublist("Galerkin product").set("rap: factorised", true);
  return method;
}

}  // namespace

void registerDeterminant(Registry& registry) {
  registry.addFactory<DirectPFactory>("KFormDirectPFactory");
  registry.addFactory<DeterminantPFactory>("KFormDeterminantPFactory");
  registry.addMethod({"determinant", determinantMethod, true});
}

}  // namespace KForm::Details
