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

/// The factory that makes a level's "Discretisation", or null if none does. On a coarse level it is the first
/// of KForm's along the inputs "P", starting from `prolongator` or else from the level's own.
const MueLu::FactoryBase* discretisationFactory(MueLu::Level& level, const MueLu::FactoryBase* prolongator);

Context contextOfHierarchy(MueLu::Level& level);

/// On the finest level, declares the input by which FinestLevel learns of a new set-up.
void announceSetUp(MueLu::Level& level, const MueLu::FactoryBase& reader);

/// An error if the level has none.
CochainsPtr cochainsIn(const Discretisation& discretisation, MueLu::Level& level);

/// The part of a factory that holds what the builder hands in.
class UsesResources {
 public:
  virtual ~UsesResources() = default;

  void setResources(FactoryResources resources) { resources_ = std::move(resources); }

 protected:
  const FactoryResources& resources() const { return resources_; }

  /// The result that recompute has kept for this factory on the level, or else what `make` returns.
  template <class Result>
  Result keptOr(const MueLu::Level& level, const System& A, const std::function<Result()>& make) const {
    if (!resources_.reuse) return make();
    return std::any_cast<Result>(resources_.reuse->keptOr(level.GetLevelID(), typeid(*this).name(), A, make));
  }

 private:
  FactoryResources resources_;
};

/// A factory whose inputs are named when it is made, and which lists its parameters in `declare`.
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

  /// `prolongator` is as for discretisationFactory.
  void request(MueLu::Level& level, const std::string& name,
               const MueLu::FactoryBase* prolongator = nullptr) const {
    if (name == "A") announceSetUp(level, *this);
    if (name != "Discretisation") return this->Input(level, name);
    if (const auto* source = sourceOn(level, prolongator)) level.DeclareInput(name, source, this);
  }

  /// An empty one where no factory makes it.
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

  /// A smoother of the level's A. It is made now unless the builder defers that.
  PendingSmootherPtr pendingSmoother(MueLu::Level& level, std::function<SmootherPtr()> make,
                                     const std::string& note = "") const;
};

using TwoLevelFactory = Factory<MueLu::TwoLevelFactoryBase>;

void declarePacked(Teuchos::ParameterList& valid);

/// Makes "PreSmoother" and "PostSmoother".
class SmootherFactory : public OneLevelFactory {
 protected:
  SmootherFactory() : OneLevelFactory({"A", "Discretisation"}) {}

  using Maker = std::function<SmootherPtr(const SystemPtr& A)>;

  /// The result may be called when the level and this factory are gone.
  virtual Maker makerOn(MueLu::Level& level) const = 0;

  void declare(Teuchos::ParameterList& valid) const override;
  void Build(MueLu::Level& level) const final;
};

/// Makes the "A" of a graph from a level's own.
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

/// One whose result recompute may keep. Its inputs but "A" are then never built.
class KeptPFactory : public ProlongatorFactory {
 protected:
  explicit KeptPFactory(Names inputs) : ProlongatorFactory(std::move(inputs)) {}

  virtual Coarsening coarsen(const System& A, MueLu::Level& fine) const = 0;
  virtual SystemPtr fineSystem(MueLu::Level& fine) const { return scalarSystemOn(fine); }

  void Build(MueLu::Level& fine, MueLu::Level& coarse) const final;
};

/// One that derives a commuting prolongator from the nodal one, which is its input "P".
class DerivedPFactory : public ProlongatorFactory {
 protected:
  DerivedPFactory() : ProlongatorFactory({"A", "P", "Discretisation"}) {}

  virtual CoarseLevel derive(const System& A, const Cochains& cochains, const Matrix& nodal) const = 0;

  void declare(Teuchos::ParameterList& valid) const override;
  void DeclareInput(MueLu::Level& fine, MueLu::Level& coarse) const final;
  void Build(MueLu::Level& fine, MueLu::Level& coarse) const final;
};

}  // namespace KForm::Details
