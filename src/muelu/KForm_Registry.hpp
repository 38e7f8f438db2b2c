#pragma once

// KForm's factories by the names that XML gives them.

#include <MueLu_FactoryFactory_fwd.hpp>
#include <Teuchos_ParameterList.hpp>

#include "base/KForm_Types.hpp"

namespace MueLu {
class Factory;
}

namespace KForm::Details {

using FactoryFactory = MueLu::FactoryFactory<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

std::vector<std::string> factoryNames();

bool isKFormFactory(const std::string& name);

/// One of KForm's factories, with its parameters checked.
Teuchos::RCP<MueLu::Factory> configuredFactory(const std::string& name,
                                               const Teuchos::ParameterList& parameters);

/// The level entries that one of KForm's factories reads.
std::vector<std::string> inputsOf(const std::string& factory);

/// The parameters of one of KForm's factories with their defaults, without the names of its inputs.
Teuchos::ParameterList parametersOf(const std::string& factory);

/// Makes KForm's factories as well as MueLu's, for MueLu's ParameterListInterpreter.
Teuchos::RCP<FactoryFactory> factoryFactory();

}  // namespace KForm::Details
