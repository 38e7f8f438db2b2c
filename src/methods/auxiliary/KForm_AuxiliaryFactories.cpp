// The method auto. It maps an edge or face system to auxiliary nodal spaces, the lanes (see
// KForm_LaneProlongator.hpp), and coarsens each lane by smoothed aggregation. A nodal system gets smoothed
// aggregation directly. If the input does not allow lanes, auto chooses ksa, csa or adaptive-ksa.

#include "base/KForm_Timer.hpp"
#include "cochain/KForm_Structure.hpp"
#include "methods/auxiliary/KForm_LaneProlongator.hpp"
#include "methods/auxiliary/KForm_SmoothedProlongator.hpp"
#include "muelu/KForm_Factory.hpp"
#include "muelu/KForm_Registry.hpp"

namespace KForm::Details {
namespace {

class LanePFactory : public KeptPFactory {
 public:
  LanePFactory() : KeptPFactory({"A", "Discretisation"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    declarePacked(valid);
    declareNumber(valid, "lanes: damping factor", 1.0, 0.1, 1.0,
                  "The weight of the vector lanes' correction. The method auto takes 0.8 on faces.");
  }

  Coarsening coarsen(const System& A, MueLu::Level& fine) const override {
    const auto cochains = cochainsOn(fine);
    if (cochains->degree == 0 || !supportsLanes(*cochains)) {
      fail(
          "KFormLanePFactory needs a system on edges or faces, and Coordinates. Let the method auto choose "
          "the factories.");
    }
    const Timer timer(A.context(), "lane prolongator");
    return {laneTransfer(A, *cochains, parameter<double>("lanes: damping factor"))};
  }
};

class SaPFactory : public KeptPFactory {
 public:
  SaPFactory() : KeptPFactory({"A", "Aggregates", "Discretisation"}) {}

 private:
  void declare(Teuchos::ParameterList& valid) const override {
    declarePacked(valid);
    declareNumber(valid, "sa: damping factor", 1.5, 0.0, 2.0,
                  "The weight of the l1-Jacobi step that smooths the prolongator; 0 for none.");
  }

  SystemPtr fineSystem(MueLu::Level& fine) const override { return systemOn(fine); }

  Coarsening coarsen(const System& A, MueLu::Level& fine) const override {
    const Aggregates aggregates = aggregatesOn(fine, *A.matrix().rows);
    const Timer timer(A.context(), "smoothed prolongator");
    return {smoothedTransfer(A, aggregates, candidatesOn(fine), parameter<double>("sa: damping factor"))};
  }

  /// The user's near-null vector if the system is nodal and has exactly one. Otherwise empty, which means the
  /// constant. The tentative prolongator maps the constant to that vector, so coarser levels use the
  /// constant.
  Array<const double> candidatesOn(MueLu::Level& level) const {
    const auto cochains = discretisationOn(level)->cochains;
    if (!cochains) return {};
    const auto& nullspace = cochains->nullspace;
    return cochains->degree == 0 && nullspace && nullspace->width == 1 ? nullspace->values : Array<double>();
  }
};

Method laneMethod(const System& A, const Cochains& cochains) {
  constexpr int coarseSize = 200;  // A dense solve of that size costs less than another level.
  Method method = commonParts("auto", coarseSize);
  addFactory(method, "aggregates", "KFormAggregationFactory");
  addFactory(method, "prolongator", "KFormSaPFactory").set("packed", true).set("Aggregates", "aggregates");
  addFactory(method, "smoother", "KFormSmoother");
  if (cochains.degree == 0) {
    addBalancedLevel(method, 0, "prolongator", "smoother", A);
    return method;
  }
  auto& lanes = addFactory(method, "lanes", "KFormLanePFactory").set("packed", true);
  if (cochains.degree == 1) {
    addFactory(method, "fine smoother", "KFormSmoother");
  } else {
    // Each of the three vector lanes would remove the whole divergence by itself, so together they overshoot.
    constexpr double facesDamping = 0.8;
    lanes.set("lanes: damping factor", facesDamping);
    // The potentials' matrix is larger than A, and a second sweep on it gains less than it costs.
    auto& smoother =
        addFactory(method, "fine smoother", "KFormHybridSmoother").set("hybrid: form", "reversed");

    if (!A.context().onDevicePath()) smoother.set("potential smoother: type", "Gauss-Seidel");
  }
  method.list.sublist("Factories").sublist("fine smoother").set("smoother: thin cells", "auto");
  addLevel(method, 0, "lanes", "fine smoother");
  addLevel(method, 1, "lanes", "smoother");
  addBalancedLevel(method, 2, "prolongator", "smoother", A);
  return method;
}

Method withNote(Method method, const std::string& reason) {
  method.isFastByDefault = true;
  method.notes.push_back("auto chose " + method.name + ", because " + reason + ".");
  return method;
}

Method autoMethod(const System& A, const Cochains& cochains) {
  const bool hasSeveralCandidates = cochains.nullspace && cochains.nullspace->width > 1;
  if (cochains.degree == 0 ? !hasSeveralCandidates : supportsLanes(cochains)) return laneMethod(A, cochains);
  if (cochains.nullspace) return withNote(methodFor("ksa", A, cochains), "lanes cannot hold this Nullspace");
  if (hasSoftPotentials(A, cochains))
    return withNote(methodFor("csa", A, cochains), "there are no coordinates");
  return withNote(methodFor("adaptive-ksa", A, cochains),
                  "there are no coordinates, and the potentials are not near the kernel");
}

}  // namespace

void registerAuxiliary(Registry& registry) {
  registry.addFactory<LanePFactory>("KFormLanePFactory");
  registry.addFactory<SaPFactory>("KFormSaPFactory");
  registry.addMethod({"auto", autoMethod});
}

}  // namespace KForm::Details
