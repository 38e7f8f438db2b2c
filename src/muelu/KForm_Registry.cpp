#include "muelu/KForm_Registry.hpp"

#include <MueLu_FactoryFactory.hpp>
#include <map>

#include "base/KForm_Text.hpp"
#include "muelu/KForm_Factory.hpp"

namespace KForm::Details {
namespace {

const auto& makers() { return registry().factories; }

[[noreturn]] void refuseFactory(const std::string& name) {
  fail("KForm has no factory \"", name, "\". Did you mean \"", nearest(name, factoryNames()), "\"?");
}

class ExtendedFactoryFactory : public FactoryFactory {
 public:
  explicit ExtendedFactoryFactory(ReusePtr reuse) : reuse_(std::move(reuse)) {}

  using Named = std::map<std::string, FactoryReference>;
  using Managers = std::map<std::string, Teuchos::RCP<MueLu::FactoryManagerBase>>;

  /// `entry` is a factory's name, or a list with the name and the parameters.
  FactoryReference BuildFactory(const Teuchos::ParameterEntry& entry, const Named& named,
                                const Managers& managers) const override {
    Teuchos::ParameterList list;
    if (entry.isList()) {
      list = Teuchos::getValue<Teuchos::ParameterList>(entry);
    } else {
      list.setEntry("factory", entry);
    }
    if (!list.isType<std::string>("factory"))
      fail("A factory is not named by a string. Give \"factory\" that type.");
    const auto name = list.get<std::string>("factory");
    if (isKFormFactory(name)) return configured(name, list, named, managers);
    if (lowerCase(name).rfind("kform", 0) == 0 && named.count(name) == 0) refuseFactory(name);
    return FactoryFactory::BuildFactory(entry, named, managers);
  }

 private:
  FactoryReference configured(const std::string& name, Teuchos::ParameterList list, const Named& named,
                              const Managers& managers) const {
    list.remove("factory");
    for (const auto& input : inputsOf(name)) {
      if (list.isParameter(input)) list.set(input, BuildFactory(list.getEntry(input), named, managers));
    }
    const auto factory = configuredFactory(name, list);
    if (auto* keeper = dynamic_cast<KeepsResults*>(factory.get())) keeper->share(reuse_);
    return factory;
  }

  ReusePtr reuse_;
};

}  // namespace

// Declares a folder's function and calls it, so that no include has to point up to the methods.
#define KFORM_REGISTER(function) \
  void function(Registry&);      \
  function(all)

static Registry collectedParts() {
  Registry all;
  KFORM_REGISTER(registerAggregation);
  KFORM_REGISTER(registerCoarseMatrices);
  KFORM_REGISTER(registerSmoothers);
  // A line for each folder of src/methods. The first method is the default.
  KFORM_REGISTER(registerAuxiliary);
  KFORM_REGISTER(registerCsa);
  KFORM_REGISTER(registerKsa);
  KFORM_REGISTER(registerDeterminant);
  KFORM_REGISTER(registerFlow);
  KFORM_REGISTER(registerHighOrder);
  return all;
}

#undef KFORM_REGISTER

const Registry& registry() {
  static const Registry all = collectedParts();
  return all;
}

const std::vector<std::string>& methodNames() {
  static const auto names = [] {
    std::vector<std::string> all;
    for (const auto& method : registry().methods) all.push_back(method.name);
    return all;
  }();
  return names;
}

const Registry::NamedMethod& methodNamed(const std::string& name) {
  return registry().methods.at(std::find(methodNames().begin(), methodNames().end(), name) -
                               methodNames().begin());
}

Method methodFor(const std::string& name, const System& A, const Cochains& cochains) {
  return methodNamed(name).make(A, cochains);
}

std::vector<std::string> factoryNames() {
  std::vector<std::string> names;
  for (const auto& maker : makers()) names.push_back(maker.first);
  return names;
}

bool isKFormFactory(const std::string& name) { return makers().count(name) > 0; }

Teuchos::RCP<MueLu::Factory> configuredFactory(const std::string& name,
                                               const Teuchos::ParameterList& parameters) {
  if (!isKFormFactory(name)) refuseFactory(name);
  auto factory = makers().at(name)();
  factory->SetParameterList(validated(parameters, *factory->GetValidParameterList(), name));
  return factory;
}

std::vector<std::string> inputsOf(const std::string& factory) {
  const auto valid = makers().at(factory)()->GetValidParameterList();
  std::vector<std::string> inputs;
  for (const auto& name : namesIn(*valid)) {
    if (valid->isType<FactoryReference>(name)) inputs.push_back(name);
  }
  return inputs;
}

Teuchos::ParameterList parametersOf(const std::string& factory) {
  Teuchos::ParameterList parameters = *makers().at(factory)()->GetValidParameterList();
  for (const auto& name : inputsOf(factory)) parameters.remove(name);
  return parameters;
}

Teuchos::RCP<FactoryFactory> factoryFactory(ReusePtr reuse) {
  return Teuchos::rcp(new ExtendedFactoryFactory(std::move(reuse)));
}

}  // namespace KForm::Details
