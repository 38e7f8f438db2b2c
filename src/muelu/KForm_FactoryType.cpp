#include "muelu/KForm_FactoryType.hpp"

#include <MueLu_FactoryFactory.hpp>
#include <map>

#include "muelu/KForm_Factory.hpp"

namespace KForm::Details {
namespace {

class ExtendedFactoryFactory : public FactoryFactory {
 public:
  ExtendedFactoryFactory(FactoryTypes types, FactoryResources resources)
      : types_(std::move(types)), resources_(std::move(resources)) {}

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
      fail({Code::Parameter, "Factories"}, "A factory is not named by a string. Give \"factory\" that type.");
    const auto name = list.get<std::string>("factory");
    const FactoryType* type = typeNamed(types_, name);
    const bool isMisspelt = lowerCase(name).rfind("kform", 0) == 0 && named.count(name) == 0;
    if (type == nullptr && !isMisspelt) return FactoryFactory::BuildFactory(entry, named, managers);
    list.remove("factory");
    for (const auto& input : type == nullptr ? Names() : inputsOf(*type)) {
      if (list.isParameter(input)) list.set(input, BuildFactory(list.getEntry(input), named, managers));
    }
    return configuredFactory(types_, name, list, resources_);
  }

 private:
  FactoryTypes types_;
  FactoryResources resources_;
};

}  // namespace

const FactoryType* typeNamed(const FactoryTypes& types, const std::string& name) {
  const auto found =
      std::find_if(types.begin(), types.end(), [&](const auto& type) { return name == type.name; });
  return found == types.end() ? nullptr : &*found;
}

std::vector<std::string> inputsOf(const FactoryType& type) {
  const auto valid = type.make()->GetValidParameterList();
  std::vector<std::string> inputs;
  for (const auto& name : namesIn(*valid)) {
    if (valid->isType<FactoryReference>(name)) inputs.push_back(name);
  }
  return inputs;
}

Teuchos::ParameterList parametersOf(const FactoryType& type) {
  Teuchos::ParameterList parameters = *type.make()->GetValidParameterList();
  for (const auto& name : inputsOf(type)) parameters.remove(name);
  return parameters;
}

Teuchos::RCP<MueLu::Factory> configuredFactory(const FactoryTypes& types, const std::string& name,
                                               const Teuchos::ParameterList& parameters,
                                               const FactoryResources& resources) {
  const FactoryType* type = typeNamed(types, name);
  if (type == nullptr) {
    Names names;
    for (const auto& known : types) names.emplace_back(known.name);
    fail({Code::Parameter, "Factories"}, "KForm has no factory \"", name, "\". Did you mean \"",
         nearest(name, names), "\"?");
  }
  auto factory = type->make();
  factory->SetParameterList(validated(parameters, *factory->GetValidParameterList(), name));
  dynamic_cast<UsesResources&>(*factory).setResources(resources);
  return factory;
}

Teuchos::RCP<FactoryFactory> factoryFactory(const FactoryTypes& types, const FactoryResources& resources) {
  return Teuchos::rcp(new ExtendedFactoryFactory(types, resources));
}

FactoryTypes sharedFactories() {
  return {aggregationFactory(),    lloydAggregationFactory(),    evolutionGraphFactory(),
          nodalLaplacianFactory(), smoothedProlongatorFactory(), galerkinProductFactory(),
          rebalanceFactory(),      pointSmootherFactory(),       hybridSmootherFactory(),
          patchSmootherFactory(),  coarseSolverFactory()};
}

}  // namespace KForm::Details
