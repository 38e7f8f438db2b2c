#include "muelu/KForm_Registry.hpp"

#include <MueLu_FactoryFactory.hpp>
#include <map>

#include "base/KForm_Text.hpp"
#include "muelu/KForm_Factory.hpp"

namespace KForm::Details {
namespace {

const std::map<std::string, FactoryPtr (*)()>& makers() {
  static const std::map<std::string, FactoryPtr (*)()> table = {
      {"KFormAggregationFactory", makeAggregationFactory},
      {"KFormLloydAggregationFactory", makeLloydAggregationFactory},
      {"KFormNodeGraphFactory", makeNodeGraphFactory},
      {"KFormCsaPFactory", makeCsaPFactory},
      {"KFormBasisFactory", makeBasisFactory},
      {"KFormAdaptiveBasisFactory", makeAdaptiveBasisFactory},
      {"KFormBlockGraphFactory", makeBlockGraphFactory},
      {"KFormKsaPFactory", makeKsaPFactory},
      {"KFormNodalLaplacianFactory", makeNodalLaplacianFactory},
      {"KFormDirectPFactory", makeDirectPFactory},
      {"KFormDeterminantPFactory", makeDeterminantPFactory},
      {"KFormFlowPFactory", makeFlowPFactory},
      {"KFormOrderPFactory", makeOrderPFactory},
      {"KFormLanePFactory", makeLanePFactory},
      {"KFormSaPFactory", makeSaPFactory},
      {"KFormRAPFactory", makeRAPFactory},
      {"KFormRebalanceFactory", makeRebalanceFactory},
      {"KFormSmoother", makeSmootherFactory},
      {"KFormHybridSmoother", makeHybridSmootherFactory},
      {"KFormPatchSmoother", makePatchSmootherFactory},
      {"KFormCoarseSolver", makeCoarseSolverFactory}};
  return table;
}

[[noreturn]] void refuseFactory(const std::string& name) {
  fail("KForm has no factory \"", name, "\". Did you mean \"", nearest(name, factoryNames()), "\"?");
}

class Registry : public FactoryFactory {
 public:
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
    return configuredFactory(name, list);
  }
};

}  // namespace

std::vector<std::string> factoryNames() {
  std::vector<std::string> names;
  for (const auto& maker : makers()) names.push_back(maker.first);
  return names;
}

bool isKFormFactory(const std::string& name) { return makers().count(name) > 0; }

FactoryPtr configuredFactory(const std::string& name, const Teuchos::ParameterList& parameters) {
  if (!isKFormFactory(name)) refuseFactory(name);
  FactoryPtr factory = makers().at(name)();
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

Teuchos::RCP<FactoryFactory> factoryFactory() { return Teuchos::rcp(new Registry); }

}  // namespace KForm::Details
