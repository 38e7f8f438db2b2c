#pragma once

// The base classes of KForm's factories.

#include <MueLu_Aggregates.hpp>
#include <MueLu_SingleLevelFactoryBase.hpp>
#include <MueLu_TwoLevelFactoryBase.hpp>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "cochain/KForm_Coarsening.hpp"
#include "muelu/KForm_Discretisation.hpp"
#include "muelu/KForm_FactoryType.hpp"
#include "muelu/KForm_LevelData.hpp"
#include "muelu/KForm_LevelSmoother.hpp"

namespace KForm::Details {

using FactoryReference = Teuchos::RCP<const MueLu::FactoryBase>;
using Names = std::vector<std::string>;

/// The factory that `reader` names for an input, or null.
const MueLu::FactoryBase* inputFactoryOf(const MueLu::FactoryBase* reader, const std::string& input);

/// The factory that makes a level's "Discretisation", or null if none does. On the finest level that is
/// FinestLevel. On a coarse level, the search starts at `prolongator` or, if that is null, at the factory of
/// the level's "P". It follows each factory's input "P" until it reaches a ProlongatorFactory.
const MueLu::FactoryBase* discretisationFactory(MueLu::Level& level, const MueLu::FactoryBase* prolongator);

/// The context of the level's FinestLevel, or the default one if the hierarchy has none.
Context contextOfHierarchy(MueLu::Level& level);

/// On the finest level, declares the input by which FinestLevel learns of a new set-up.
void announceSetUp(MueLu::Level& level, const MueLu::FactoryBase& reader);

/// The discretisation's cochains. Throws if it has none.
CochainsPtr cochainsIn(const Discretisation& discretisation, MueLu::Level& level);

/// The base class through which a factory gets its FactoryResources.
class UsesResources {
 public:
  virtual ~UsesResources() = default;

  void setResources(FactoryResources resources) { resources_ = std::move(resources); }

 protected:
  const FactoryResources& resources() const { return resources_; }

  /// This factory's result for the level from the earlier set-up, if Reuse keeps it, or else what `make`
  /// returns.
  template <class Result>
  Result reusedOrMade(const MueLu::Level& level, const System& A, const std::function<Result()>& make) const {
    if (!resources_.reuse) return make();
    return std::any_cast<Result>(
        resources_.reuse->reusedOrMade(level.GetLevelID(), typeid(*this).name(), A, make));
  }

 private:
  FactoryResources resources_;
};

/// A MueLu factory whose constructor names its inputs, and whose `declare` lists its parameters.
template <class Base>
class Factory : public Base, public UsesResources {
 public:
  Teuchos::RCP<const Teuchos::ParameterList> GetValidParameterList() const final {
    auto valid = Teuchos::rcp(new Teuchos::ParameterList);
    for (const auto& name : inputs_) valid->set(name, FactoryReference(), "The factory of " + name + ".");
    declare(*valid);
    declareKernelPath(*valid);
    return valid;
  }

 protected:
  explicit Factory(Names inputs) : inputs_(std::move(inputs)) {}

  virtual void declare(Teuchos::ParameterList& /*valid*/) const {}

  const Names& inputs() const { return inputs_; }

  template <class T>
  T parameter(const std::string& name) const {
    return this->GetParameterList().template get<T>(name);
  }

  /// Declares the level entry `name` as an input. `prolongator` is as for discretisationFactory.
  void request(MueLu::Level& level, const std::string& name,
               const MueLu::FactoryBase* prolongator = nullptr) const {
    if (name == "A") announceSetUp(level, *this);
    if (name != "Discretisation") return this->Input(level, name);
    if (const auto* source = sourceOn(level, prolongator)) level.DeclareInput(name, source, this);
  }

  /// The level's Discretisation, or an empty one if no factory makes it.
  DiscretisationPtr discretisationOn(MueLu::Level& level,
                                     const MueLu::FactoryBase* prolongator = nullptr) const {
    const auto* source = sourceOn(level, prolongator);
    return source == nullptr ? std::make_shared<Discretisation>()
                             : level.Get<DiscretisationPtr>("Discretisation", source);
  }

  CochainsPtr cochainsOn(MueLu::Level& level) const { return cochainsIn(*discretisationOn(level), level); }

  XpetraOperatorPtr operatorOn(MueLu::Level& level, const std::string& name) const {
    return this->template Get<XpetraOperatorPtr>(level, name);
  }

  /// The hierarchy's context, with the path that this factory's parameter "kernels" may name.
  Context contextOn(MueLu::Level& level) const {
    return contextIn(this->GetParameterList(), contextOfHierarchy(level));
  }

  SystemPtr systemOn(MueLu::Level& level) const { return systemOf(contextOn(level), operatorOn(level, "A")); }

  SystemPtr scalarSystemOn(MueLu::Level& level) const {
    auto A = systemOn(level);
    if (A->lanes() > 1)
      fail({Code::Parameter, "Factories"}, "Level ", level.GetLevelID(),
           " has lanes, which only KFormSaPFactory coarsens. Use that below KFormLanePFactory.");
    return A;
  }

  Aggregates aggregatesOn(MueLu::Level& level, const Map& nodes) const {
    return fromMueLu(*this->template Get<Teuchos::RCP<MueLuAggregates>>(level, "Aggregates"), nodes);
  }

 private:
  const MueLu::FactoryBase* sourceOn(MueLu::Level& level, const MueLu::FactoryBase* prolongator) const {
    const FactoryReference named = this->GetFactory("Discretisation");
    return named.is_null() ? discretisationFactory(level, prolongator) : named.get();
  }

  Names inputs_;
};

class OneLevelFactory : public Factory<MueLu::SingleLevelFactoryBase> {
 protected:
  explicit OneLevelFactory(Names inputs) : Factory(std::move(inputs)) {}
  void DeclareInput(MueLu::Level& level) const final;

  /// A smoother of the level's A. This calls `make` at once, unless FactoryResources::defersSmoothers is set.
  PendingSmootherPtr pendingSmoother(MueLu::Level& level, std::function<SmootherPtr()> make,
                                     const std::string& note = "", ComplexSmoothing complex = {},
                                     SmootherMaker remake = nullptr) const;
};

using TwoLevelFactory = Factory<MueLu::TwoLevelFactoryBase>;

void declarePacked(Teuchos::ParameterList& valid);

/// Makes "PreSmoother" and "PostSmoother".
class SmootherFactory : public OneLevelFactory {
 protected:
  SmootherFactory() : OneLevelFactory({"A", "Discretisation"}) {}

  using Maker = SmootherMaker;

  /// A function that makes the smoother. It may run after the level and this factory are destroyed, so it
  /// must hold copies of what it needs.
  virtual Maker makerOn(MueLu::Level& level) const = 0;

  /// The same for a complex system in place of A, or null if the smoother has no complex form.
  virtual ComplexSmootherMaker complexMakerOn(MueLu::Level& /*level*/, const SystemPtr& /*A*/) const {
    return nullptr;
  }

  void declare(Teuchos::ParameterList& valid) const override;
  void Build(MueLu::Level& level) const final;
};

/// Makes a graph to aggregate from the level's matrix, and stores it as this factory's "A".
class GraphFactory : public OneLevelFactory {
 protected:
  GraphFactory() : OneLevelFactory({"A", "Discretisation"}) {}

  virtual SystemPtr graphFor(const System& A, MueLu::Level& level) const = 0;

  void declare(Teuchos::ParameterList& valid) const final { declarePacked(valid); }
  void Build(MueLu::Level& level) const final;
};

/// Makes the "P" and the "Discretisation" of a coarse level.
class ProlongatorFactory : public TwoLevelFactory {
 protected:
  explicit ProlongatorFactory(Names inputs) : Factory(std::move(inputs)) {}

  void declare(Teuchos::ParameterList& valid) const override { declarePacked(valid); }
  /// Requests all inputs on the fine level.
  void DeclareInput(MueLu::Level& fine, MueLu::Level& coarse) const override;

  void store(MueLu::Level& coarse, const Coarsening& result) const;
  void store(MueLu::Level& coarse, const XpetraOperatorPtr& P, const Discretisation& discretisation) const;
};

/// A factory of a prolongator that recompute may keep. If it is kept, no input other than "A" is built.
class KeptPFactory : public ProlongatorFactory {
 protected:
  explicit KeptPFactory(Names inputs) : ProlongatorFactory(std::move(inputs)) {}

  virtual Coarsening coarsen(const System& A, MueLu::Level& fine) const = 0;
  virtual SystemPtr fineSystem(MueLu::Level& fine) const { return scalarSystemOn(fine); }

  void Build(MueLu::Level& fine, MueLu::Level& coarse) const final;
};

/// A factory that derives a commuting prolongator from a nodal prolongator, which is its input "P".
class DerivedPFactory : public ProlongatorFactory {
 protected:
  DerivedPFactory() : ProlongatorFactory({"A", "P", "Discretisation"}) {}

  virtual CoarseLevel derive(const System& A, const Cochains& cochains, const Matrix& nodal) const = 0;

  void declare(Teuchos::ParameterList& valid) const override;
  void DeclareInput(MueLu::Level& fine, MueLu::Level& coarse) const final;
  void Build(MueLu::Level& fine, MueLu::Level& coarse) const final;
};

}  // namespace KForm::Details
