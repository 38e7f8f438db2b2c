#pragma once

// What KForm's factories share, and the function that makes each.

#include <MueLu_Aggregates.hpp>
#include <MueLu_SingleLevelFactoryBase.hpp>
#include <MueLu_TwoLevelFactoryBase.hpp>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "complex/KForm_Complex.hpp"
#include "muelu/KForm_LevelData.hpp"
#include "muelu/KForm_Reuse.hpp"
#include "smoothing/KForm_SmootherChoice.hpp"
#include "smoothing/KForm_ThinCellChoice.hpp"

namespace KForm::Details {

using FactoryPtr = Teuchos::RCP<MueLu::Factory>;
using FactoryReference = Teuchos::RCP<const MueLu::FactoryBase>;

/// A factory that lists its parameters and inputs in `declare`.
template <class Base>
class Factory : public Base {
 public:
  Teuchos::RCP<const Teuchos::ParameterList> GetValidParameterList() const final {
    auto valid = Teuchos::rcp(new Teuchos::ParameterList);
    declare(*valid);
    return valid;
  }

 protected:
  virtual void declare(Teuchos::ParameterList& valid) const = 0;

  template <class T>
  T parameter(const std::string& name) const {
    return this->GetParameterList().template get<T>(name);
  }

  XpetraOperatorPtr operatorOn(MueLu::Level& level, const std::string& name) const {
    return this->template Get<XpetraOperatorPtr>(level, name);
  }

  SystemPtr scalarSystemOn(MueLu::Level& level) const {
    auto A = systemOf(operatorOn(level, "A"));
    if (A->lanes() > 1)
      fail("Level ", level.GetLevelID(),
           " has lanes, which only KFormSaPFactory coarsens. Use that below KFormLanePFactory.");
    return A;
  }

  Aggregates aggregatesOn(MueLu::Level& level, const Map& nodes) const {
    return fromMueLu(*this->template Get<Teuchos::RCP<MueLuAggregates>>(level, "Aggregates"), nodes);
  }
};

using OneLevelFactory = Factory<MueLu::SingleLevelFactoryBase>;
using TwoLevelFactory = Factory<MueLu::TwoLevelFactoryBase>;

/// Declares the level entries that a factory reads, so that XML can name the factory of each.
inline void declareInputs(Teuchos::ParameterList& valid, const std::vector<std::string>& names) {
  for (const auto& name : names) valid.set(name, FactoryReference(), "The factory of " + name + ".");
}

/// Makes "PreSmoother" and "PostSmoother" from "A".
class SmootherFactory : public OneLevelFactory {
 protected:
  virtual void declareOwn(Teuchos::ParameterList& valid) const = 0;
  virtual SmootherPtr smootherFor(const SystemPtr& A, MueLu::Level& level) const = 0;

  void declare(Teuchos::ParameterList& valid) const final {
    declareInputs(valid, {"A"});
    declareOwn(valid);
    declareThinCells(valid);
  }

  void DeclareInput(MueLu::Level& level) const final { Input(level, "A"); }

  void Build(MueLu::Level& level) const final {
    const auto A = operatorOn(level, "A");
    const Timer timer("smoother set-up");
    const SystemPtr system = systemOf(A);
    auto smoother = smootherFor(system, level);
    if (level.IsAvailable("High order")) {
      const auto& space = level.Get<HighOrder>("High order");
      smoother = withThinCells(smoother, *system, *space.complex, &space, GetParameterList());
    } else if (level.IsAvailable("Complex")) {
      smoother =
          withThinCells(smoother, *system, *level.Get<ComplexPtr>("Complex"), nullptr, GetParameterList());
    }
    Set(level, "PreSmoother", levelSmoother(A, smoother, Pass::Before));
    Set(level, "PostSmoother", levelSmoother(A, smoother, Pass::After));
  }
};

inline void declarePacked(Teuchos::ParameterList& valid) {
  valid.set("packed", false, "Hand back an operator that only KForm's factories can read, which is faster.");
}

/// Makes the "A" of a graph from a level's own.
class GraphFactory : public OneLevelFactory {
 protected:
  virtual SystemPtr graphFor(const System& A, MueLu::Level& level) const = 0;

  void declare(Teuchos::ParameterList& valid) const final {
    declareInputs(valid, {"A"});
    declarePacked(valid);
  }

  void DeclareInput(MueLu::Level& level) const final { Input(level, "A"); }

  void Build(MueLu::Level& level) const final {
    const auto A = scalarSystemOn(level);
    const Timer timer("node graph");
    storeOperator(level, "A", levelOperator(graphFor(*A, level), parameter<bool>("packed")), this);
  }
};

/// Takes the result that recompute kept for this role on the fine level, or makes it.
inline Coarsening keptOr(MueLu::Level& fine, const std::string& role, const System& A,
                         const std::function<Coarsening()>& make) {
  return fine.IsAvailable("Reuse") ? fine.Get<ReusePtr>("Reuse")->keptOr(fine.GetLevelID(), role, A, make)
                                   : make();
}

/// Makes a "P" that recompute may keep. Its other inputs are then never built.
class KeptPFactory : public TwoLevelFactory {
 protected:
  virtual Coarsening coarsen(const System& A, MueLu::Level& fine) const = 0;
  virtual SystemPtr systemOn(MueLu::Level& fine) const { return scalarSystemOn(fine); }

  void declare(Teuchos::ParameterList& valid) const override {
    declareInputs(valid, {"A"});
    declarePacked(valid);
  }

  void DeclareInput(MueLu::Level& fine, MueLu::Level& /*coarse*/) const override { Input(fine, "A"); }

  void Build(MueLu::Level& fine, MueLu::Level& coarse) const final {
    const auto A = systemOn(fine);
    const Coarsening result = keptOr(fine, typeid(*this).name(), *A, [&] { return coarsen(*A, fine); });
    if (result.prepare) result.prepare(coarse);
    storeOperator(coarse, "P", levelOperator(result.transfer, parameter<bool>("packed")), this);
  }
};

inline ComplexPtr complexOn(MueLu::Level& level) {
  if (level.GetLevelID() == 0 && !level.IsAvailable("Stop"))
    fail(
        "The finest level lacks the user data, which one of its factories needs. Call KForm::setFinestLevel "
        "before the set-up.");
  if (!level.IsAvailable("Complex")) {
    fail("Level ", level.GetLevelID(),
         " has no derivatives, which one of its factories needs. Only the first level of the lowest order "
         "has them, and those that a commuting prolongator leads to.");
  }
  return level.Get<ComplexPtr>("Complex");
}

FactoryPtr makeAggregationFactory();
FactoryPtr makeLloydAggregationFactory();
FactoryPtr makeNodeGraphFactory();
FactoryPtr makeCsaPFactory();
FactoryPtr makeBasisFactory();
FactoryPtr makeAdaptiveBasisFactory();
FactoryPtr makeBlockGraphFactory();
FactoryPtr makeKsaPFactory();
FactoryPtr makeNodalLaplacianFactory();
FactoryPtr makeDirectPFactory();
FactoryPtr makeDeterminantPFactory();
FactoryPtr makeFlowPFactory();
FactoryPtr makeOrderPFactory();
FactoryPtr makePatchSmootherFactory();
FactoryPtr makeLanePFactory();
FactoryPtr makeSaPFactory();
FactoryPtr makeRAPFactory();
FactoryPtr makeRebalanceFactory();
FactoryPtr makeSmootherFactory();
FactoryPtr makeHybridSmootherFactory();
FactoryPtr makeCoarseSolverFactory();

}  // namespace KForm::Details
