#include "preconditioners/KForm_Builder.hpp"

#include "base/KForm_Parameters.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "preconditioners/KForm_RealFormCycle.hpp"

namespace KForm::Details {

Input inputOf(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& settings) {
  return checkedInput(contextIn(settings), matrixOf(A), userDataOf(settings), readsMasses(settings));
}

BuiltCycle buildCycle(const CrsMatrixPtr& A, const Teuchos::ParameterList& settings,
                      const Multigrid* before) {
  // The derivatives were checked when the prolongators that are to be kept were made.
  const bool isChecked = before != nullptr && reusesProlongators(settings);
  const Input input =
      inputOf(A, isChecked ? Teuchos::ParameterList(settings).set("check: derivatives", false) : settings);
  return {input, std::make_shared<Multigrid>(input, settings, before)};
}

bool isWave(const BuiltCycle& built, const Teuchos::ParameterList& settings) {
  return built.multigrid->summary().isIndefinite ||
         (settings.isParameter("problem: indefinite") && settings.get<bool>("problem: indefinite"));
}

std::shared_ptr<const CheckedOperator> forApplication(const BuiltCycle& built,
                                                      const Teuchos::ParameterList& settings) {
  const auto& form = built.input.realForm;
  if (!form) return std::make_shared<CheckedOperator>(built.multigrid, built.multigrid);
  return std::make_shared<CheckedOperator>(
      (isWave(built, settings) ? blockDiagonalCycle : axelssonCycle)(*form, built.multigrid), nullptr,
      "The preconditioner of a complex system has no transpose. Use a solver that needs none, such as "
      "GMRES.");
}

OperatorPtr forSolver(const BuiltCycle& built, const SolvedMatrix& A, bool correctsGradients) {
  const OperatorPtr cycle = A.paired ? pairedCycle(built.multigrid, A.system->unknowns()) : built.multigrid;
  return correctsGradients && built.input.cochains->degree == 1 ? waveCycle(A, built.input, cycle) : cycle;
}

}  // namespace KForm::Details
