// The method determinant, and its factories.

#include "base/KForm_Timer.hpp"
#include "methods/determinant/KForm_DeterminantPlan.hpp"
#include "methods/determinant/KForm_Determinants.hpp"
#include "methods/determinant/KForm_DirectInterpolation.hpp"
#include "muelu/KForm_Factory.hpp"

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

const FactoryType directProlongatorFactory{"KFormDirectPFactory", makeFactory<DirectPFactory>};
const FactoryType determinantProlongatorFactory{"KFormDeterminantPFactory", makeFactory<DeterminantPFactory>};

}  // namespace

Plan determinantPlan(const PlanRequest& request) {
  checkSimplicial(request.cochains);
  Plan plan{"determinant"};
  const auto& nodes = plan.add("nodes", nodalLaplacianFactory());
  const auto& smoother = plan.add("smoother", hybridSmootherFactory());
  const auto& nodal = plan.add("nodal prolongator", directProlongatorFactory).reads("A", nodes);
  plan.addLevel(plan.add("prolongator", determinantProlongatorFactory).reads("P", nodal), smoother,
                Rebalancing());
  if (!request.cochains.masses.empty()) plan.galerkinProduct.set("rap: factorised", true);
  return plan;
}

FactoryTypes determinantFactories() { return {directProlongatorFactory, determinantProlongatorFactory}; }

}  // namespace KForm::Details
