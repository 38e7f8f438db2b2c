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

/// Serves as FactoryType::make for a factory class.
template <class Class>
Teuchos::RCP<MueLu::Factory> makeFactory() {
  return Teuchos::rcp(new Class);
}

using FactoryTypes = std::vector<FactoryType>;

/// What the builder of a hierarchy hands to each of KForm's factories.
struct FactoryResources {
  CycleMaker makeCycle;          ///< Sets up a cycle within a smoother or a search.
  ReusePtr reuse = {};           ///< Null if nothing is to be kept for recompute.
  bool defersSmoothers = false;  ///< Whether the smoothers are made only after all levels.
};

/// The type with that name, or null.
const FactoryType* typeNamed(const FactoryTypes& types, const std::string& name);

/// The level entries that the factory reads.
std::vector<std::string> inputsOf(const FactoryType& type);

/// The factory's parameters with their defaults, without the names of its inputs.
Teuchos::ParameterList parametersOf(const FactoryType& type);

/// The factory of that name, with its parameters checked. An error if there is none.
Teuchos::RCP<MueLu::Factory> configuredFactory(const FactoryTypes& types, const std::string& name,
                                               const Teuchos::ParameterList& parameters,
                                               const FactoryResources& resources);

/// A maker of these factories and of MueLu's own, for MueLu's ParameterListInterpreter.
Teuchos::RCP<FactoryFactory> factoryFactory(const FactoryTypes& types, const FactoryResources& resources);

/// The factories that several methods share. They are functions and not variables: if a process holds two
/// copies of KForm, in the program and in a shared library, each calls its own functions, but both would
/// share a variable.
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
