#pragma once

// KForm's methods and factories by their names.

#include <MueLu_FactoryFactory_fwd.hpp>
#include <Teuchos_ParameterList.hpp>
#include <map>

#include "base/KForm_Types.hpp"
#include "muelu/KForm_Methods.hpp"
#include "muelu/KForm_Reuse.hpp"

namespace MueLu {
class Factory;
}

namespace KForm::Details {

using FactoryFactory = MueLu::FactoryFactory<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

/// What the folders of the methods contribute.
struct Registry {
  struct NamedMethod {
    std::string name;
    Method (*make)(const System& A, const Cochains& cochains);
    bool readsMasses = false;
  };

  std::vector<NamedMethod> methods;
  std::map<std::string, Teuchos::RCP<MueLu::Factory> (*)()> factories;
  void (*addOrderLevels)(const std::string& name, const OrderLevels& levels, Method& method) = nullptr;

  void addMethod(NamedMethod method) { methods.push_back(std::move(method)); }

  template <class Factory>
  void addFactory(const std::string& name) {
    factories[name] = []() -> Teuchos::RCP<MueLu::Factory> { return Teuchos::rcp(new Factory); };
  }
};

const Registry& registry();

const std::vector<std::string>& methodNames();
const Registry::NamedMethod& methodNamed(const std::string& name);

/// The method's defaults for a system. If "auto" hands over to another method, the result has that one's
/// name.
Method methodFor(const std::string& name, const System& A, const Cochains& cochains);

std::vector<std::string> factoryNames();

bool isKFormFactory(const std::string& name);

/// One of KForm's factories, with its parameters checked.
Teuchos::RCP<MueLu::Factory> configuredFactory(const std::string& name,
                                               const Teuchos::ParameterList& parameters);

/// The level entries that one of KForm's factories reads.
std::vector<std::string> inputsOf(const std::string& factory);

/// The parameters of one of KForm's factories with their defaults, without the names of its inputs.
Teuchos::ParameterList parametersOf(const std::string& factory);

/// Makes KForm's factories as well as MueLu's, for MueLu's ParameterListInterpreter. KForm's share `reuse`,
/// unless it is null.
Teuchos::RCP<FactoryFactory> factoryFactory(std::shared_ptr<Reuse> reuse = {});

}  // namespace KForm::Details
