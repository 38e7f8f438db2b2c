#include "KForm_MueLu.hpp"
#include "base/KForm_Text.hpp"
#include "muelu/KForm_FinestLevel.hpp"
#include "preconditioners/KForm_Builder.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "preconditioners/KForm_Settings.hpp"

namespace KForm {

Teuchos::RCP<Details::FactoryFactory> createFactoryFactory() {
  return Details::factoryFactory(Details::factoryTypes(), {Details::innerCycle});
}

Teuchos::RCP<MueLu::Factory> createFactory(const std::string& name,
                                           const Teuchos::ParameterList& parameters) {
  return Details::configuredFactory(Details::factoryTypes(), name, parameters, {Details::innerCycle});
}

void setFinestLevel(Details::MueLuHierarchy& hierarchy, const Teuchos::RCP<const Operator>& A,
                    const Teuchos::ParameterList& parameters) {
  const auto check = [settings = Details::checkedSettings(parameters, *Details::matrixOf(A)->getComm())](
                         const auto& matrix) { return Details::inputOf(matrix, settings); };
  const Details::Input input = check(A);
  if (input.realForm)
    Details::fail({Details::Code::Usage, "A"},
                  "A complex system needs a cycle around MueLu's. Use createPreconditioner for it.");
  Details::FinestLevel::place(hierarchy, Details::levelOperator(input.system, false), input,
                              {Details::matrixOf(A), check});
}

}  // namespace KForm
