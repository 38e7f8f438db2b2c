#pragma once

/// \file
/// KForm's factories in a MueLu hierarchy that the application builds itself. Such a hierarchy runs MueLu's
/// cycle.

#include <MueLu_FactoryFactory_fwd.hpp>
#include <MueLu_Hierarchy_fwd.hpp>
#include <Teuchos_ParameterList.hpp>

#include "base/KForm_Types.hpp"

namespace MueLu {
class Factory;
}

namespace KForm {

/// Makes KForm's factories as well as MueLu's. Give it to MueLu::ParameterListInterpreter, so that XML can
/// name both.
Teuchos::RCP<MueLu::FactoryFactory<Scalar, LocalOrdinal, GlobalOrdinal, Node>> createFactoryFactory();

/// One of KForm's factories by its name in XML, for a MueLu::FactoryManager. SetFactory names its inputs.
Teuchos::RCP<MueLu::Factory> createFactory(const std::string& name,
                                           const Teuchos::ParameterList& parameters = {});

/// Checks the matrix and the "user data" of the parameters, as createPreconditioner does, and puts both on
/// the finest level, in place of Set("A", ...). Call it on all ranks. A hierarchy whose factories read only
/// "A" does not need this call.
void setFinestLevel(MueLu::Hierarchy<Scalar, LocalOrdinal, GlobalOrdinal, Node>& hierarchy,
                    const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters);

}  // namespace KForm
