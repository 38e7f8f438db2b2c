// The factories of "P", and of the coarse "A".

#include <MueLu_Aggregates.hpp>

#include "base/KForm_Text.hpp"
#include "complex/KForm_Bases.hpp"
#include "muelu/KForm_Factory.hpp"
#include "transfer/KForm_Determinants.hpp"
#include "transfer/KForm_LaneProlongator.hpp"
#include "transfer/KForm_SmoothedProlongator.hpp"

namespace KForm::Details {
namespace {

class LanePFactory : public KeptPFactory {
  Coarsening coarsen(const System& A, MueLu::Level& fine) const override {
    const auto complex = complexOn(fine);
    if (complex->degree == 0 || !supportsLanes(*complex)) {
      fail(
          "KFormLanePFactory needs a system on edges or faces, and Coordinates. Let the method auto choose "
          "the factories.");
    }
    const Timer timer("lane prolongator");
    return {laneTransfer(A, *complex)};
  }
};

class SaPFactory : public KeptPFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareInputs(valid, {"A", "Aggregates"});
    declarePacked(valid);
    declareNumber(valid, "sa: damping factor", 1.5, 0.0, 2.0,
                  "The weight of the l1-Jacobi step that smooths the prolongator; 0 for none.");
  }

  void DeclareInput(MueLu::Level& fine, MueLu::Level& /*coarse*/) const override {
    Input(fine, "A");
    Input(fine, "Aggregates");
  }

  SystemPtr systemOn(MueLu::Level& fine) const override { return systemOf(operatorOn(fine, "A")); }

  Coarsening coarsen(const System& A, MueLu::Level& fine) const override {
    const Aggregates aggregates = aggregatesOn(fine, *A.matrix().rows);
    const Timer timer("smoothed prolongator");
    return {smoothedTransfer(A, aggregates, candidatesOn(fine), parameter<double>("sa: damping factor"))};
  }

  /// A nodal system's one near-null vector. Coarser levels reproduce it with constants.
  static Array<const double> candidatesOn(MueLu::Level& level) {
    if (!level.IsAvailable("Complex")) return {};
    const auto complex = level.Get<ComplexPtr>("Complex");
    const auto& nullspace = complex->nullspace;
    return complex->degree == 0 && nullspace && nullspace->width == 1 ? nullspace->values : Array<double>();
  }
};

/// Aggregates do not span ranks, so scattered unknowns stop coarsening. More levels would only pile up fill
/// and rounding.
bool hasStalled(const System& fine, const System& coarse, MueLu::Level& fineLevel) {
  if (fineLevel.IsAvailable("High order") || fine.lanes() != coarse.lanes()) return false;
  const auto rows = static_cast<double>(globalSize(*coarse.matrix().rows));
  return rows > (rows <= 1500 ? 0.7 : 0.95) * static_cast<double>(globalSize(*fine.matrix().rows));
}

class RAPFactory : public TwoLevelFactory {
  void declare(Teuchos::ParameterList& valid) const override {
    declareInputs(valid, {"A", "P"});
    declarePacked(valid);
    declareKernelTolerance(valid);
    valid.set("rap: factorised", false,
              "Form the product from the coarse derivative and mass matrices that KFormDeterminantPFactory "
              "leaves.");
    declareNumber(
        valid, "coarse: max size", 200, 1, INT_MAX,
        "A level of at most so many unknowns is never packed, so that MueLu ends the hierarchy there.");
  }

  void DeclareInput(MueLu::Level& fine, MueLu::Level& coarse) const override {
    Input(fine, "A");
    Input(coarse, "P");
  }

  void Build(MueLu::Level& fine, MueLu::Level& coarse) const override {
    const auto A = systemOf(operatorOn(fine, "A"));
    const auto P = transferOf(operatorOn(coarse, "P"), *A);
    const Timer timer("Galerkin product");
    // A prolongator from one of MueLu's factories treats the lanes of A as one scalar matrix.
    const auto scalar = P->fineLanes() == A->lanes() ? A : std::make_shared<System>(A->assembled());
    const auto tolerance = kernelToleranceIn(GetParameterList());
    const auto system = parameter<bool>("rap: factorised")
                            ? factorisedSystem(*scalar, *P, *complexOn(coarse), tolerance)
                            : coarseSystem(*scalar, *P, tolerance);
    const long long size = globalSize(*system->unknowns());
    bool isSmall = size <= parameter<int>("coarse: max size");
    if (fine.IsAvailable("Reuse")) coarse.Set("Reuse", fine.Get<ReusePtr>("Reuse"));
    if (fine.IsAvailable("Stop")) {
      coarse.Set("Stop", fine.Get<Stop>("Stop"));
      if (hasStalled(*A, *system, fine) && !std::exchange(isSmall, true)) fine.Get<Stop>("Stop")(size);
    }
    storeOperator(coarse, "A", levelOperator(system, parameter<bool>("packed") && !isSmall), this);
  }
};

}  // namespace

FactoryPtr makeLanePFactory() { return Teuchos::rcp(new LanePFactory); }
FactoryPtr makeSaPFactory() { return Teuchos::rcp(new SaPFactory); }
FactoryPtr makeRAPFactory() { return Teuchos::rcp(new RAPFactory); }

}  // namespace KForm::Details
