#pragma once

// KForm's factories by their names in XML.

#include <MueLu_FactoryFactory_fwd.hpp>
#include <Teuchos_ParameterList.hpp>

#include "muelu/KForm_Reuse.hpp"
#include "smoothing/KForm_CycleMaker.hpp"

namespace MueLu {
class Factory;
}

namespace KForm::Details {

using FactoryFactory = MueLu::FactoryFactory<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

struct FactoryType {
  const char* name;
  Teuchos::RCP<MueLu::Factory> (*make)();
};

/// The function `make` of a class's FactoryType.
template <class Class>
Teuchos::RCP<MueLu::Factory> makeFactory() {
  return Teuchos::rcp(new Class);
}

using FactoryTypes = std::vector<FactoryType>;

/// What the builder of a hierarchy hands to each of KForm's factories.
struct FactoryResources {
  CycleMaker makeCycle;
  ReusePtr reuse = {};           ///< Null if nothing is to be kept for recompute.
  bool defersSmoothers = false;  ///< Whether the builder makes the PendingSmoothers after the set-up.
};

/// Null if none has that name.
const FactoryType* typeNamed(const FactoryTypes& types, const std::string& name);

/// The level entries that the factory reads.
std::vector<std::string> inputsOf(const FactoryType& type);

/// The factory's parameters with their defaults, without the names of its inputs.
Teuchos::ParameterList parametersOf(const FactoryType& type);

/// The factory of that name, with its parameters checked. An error if there is none.
Teuchos::RCP<MueLu::Factory> configuredFactory(const FactoryTypes& types, const std::string& name,
                                               const Teuchos::ParameterList& parameters,
                                               const FactoryResources& resources);

/// Makes these factories as well as MueLu's, for MueLu's ParameterListInterpreter.
Teuchos::RCP<FactoryFactory> factoryFactory(const FactoryTypes& types, const FactoryResources& resources);

/// The factories that several methods share. These are functions, because a program and a shared library of
/// KForm's would each keep their own functions, but share a variable.
FactoryType aggregationFactory();
FactoryType lloydAggregationFactory();
FactoryType evolutionGraphFactory();
FactoryType nodalLaplacianFactory();
FactoryType smoothedProlongatorFactory();
FactoryType galerkinProductFactory();
FactoryType rebalanceFactory();
FactoryType pointSmootherFactory();
FactoryType hybridSmootherFactory();
FactoryType patchSmootherFactory();
FactoryType coarseSolverFactory();

FactoryTypes sharedFactories();

}  // namespace KForm::Details
