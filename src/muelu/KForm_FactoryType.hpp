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

using FactoryTypes = std::vector<const FactoryType*>;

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

/// The factories that several methods share.
extern const FactoryType aggregationFactory;
extern const FactoryType lloydAggregationFactory;
extern const FactoryType evolutionGraphFactory;
extern const FactoryType nodalLaplacianFactory;
extern const FactoryType smoothedProlongatorFactory;
extern const FactoryType galerkinProductFactory;
extern const FactoryType rebalanceFactory;
extern const FactoryType pointSmootherFactory;
extern const FactoryType hybridSmootherFactory;
extern const FactoryType patchSmootherFactory;
extern const FactoryType coarseSolverFactory;

FactoryTypes sharedFactories();

}  // namespace KForm::Details
