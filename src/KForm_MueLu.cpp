#include "KForm_MueLu.hpp"

#include "base/KForm_Text.hpp"
#include "muelu/KForm_Multigrid.hpp"
#include "muelu/KForm_Registry.hpp"
#include "muelu/KForm_Settings.hpp"

namespace KForm {

Teuchos::RCP<Details::FactoryFactory> createFactoryFactory() { return Details::factoryFactory(); }

Teuchos::RCP<MueLu::Factory> createFactory(const std::string& name,
                                           const Teuchos::ParameterList& parameters) {
  return Details::configuredFactory(name, parameters);
}

void setFinestLevel(Details::Multigrid::Hierarchy& hierarchy, const Teuchos::RCP<const Operator>& A,
                    const Teuchos::ParameterList& parameters) {
  const Details::Input input = Details::inputOf(A, Details::checkedSettings(parameters));
  if (input.realForm)
    Details::fail("A complex system needs a cycle around MueLu's. Use createPreconditioner for it.");
  Details::placeInput(input, hierarchy);
}

}  // namespace KForm
