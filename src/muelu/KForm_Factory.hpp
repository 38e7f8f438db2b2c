#pragma once

// What KForm's factories share, and the function that makes each.

#include <MueLu_SingleLevelFactoryBase.hpp>
#include <MueLu_TwoLevelFactoryBase.hpp>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Timer.hpp"
#include "muelu/KForm_LevelData.hpp"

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
};

using OneLevelFactory = Factory<MueLu::SingleLevelFactoryBase>;
using TwoLevelFactory = Factory<MueLu::TwoLevelFactoryBase>;

/// Declares the level entries that a factory reads, so that XML can name the factory of each.
inline void declareInputs(Teuchos::ParameterList& valid, const std::vector<std::string>& names) {
  for (const auto& name : names) valid.set(name, FactoryReference(), "The factory of " + name + ".");
}

inline void declarePacked(Teuchos::ParameterList& valid) {
  valid.set("packed", false, "Hand back an operator that only KForm's factories can read, which is faster.");
}

inline void declareKernelTolerance(Teuchos::ParameterList& valid) {
  declareNumber(
      valid, "kernel tolerance", 1e-12, 0.0, 1e-2,
      "A coarse unknown lies in the kernel if cancellation leaves at most this share of its diagonal.");
}

FactoryPtr makeAggregationFactory();
FactoryPtr makeLanePFactory();
FactoryPtr makeSaPFactory();
FactoryPtr makeRAPFactory();
FactoryPtr makeSmootherFactory();
FactoryPtr makeHybridSmootherFactory();
FactoryPtr makeCoarseSolverFactory();

}  // namespace KForm::Details
