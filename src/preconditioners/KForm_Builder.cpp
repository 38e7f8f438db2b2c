#include "preconditioners/KForm_Builder.hpp"

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Timer.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "preconditioners/KForm_RealFormCycle.hpp"
#include "preconditioners/KForm_SkewCycle.hpp"

namespace KForm::Details {

Input inputOf(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& settings) {
  return checkedInput(contextIn(settings), matrixOf(A), userDataOf(settings), readsMasses(settings));
}

Input normalisedInputOf(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& settings) {
  const Context context = contextIn(settings);
  const CrsMatrixPtr matrix = matrixOf(A);
  const UserData data = userDataOf(settings);
  const Timer timer(context, "checking the input");
  return withCochains(normalisedSystem(context, matrix, data), data, readsMasses(settings));
}

BuiltCycle buildCycle(const CrsMatrixPtr& A, const Teuchos::ParameterList& settings,
                      const Multigrid* before) {
  // The derivatives were checked when the prolongators that are to be kept were made.
  const bool isChecked = before != nullptr && reusesProlongators(settings);
  const Input input = normalisedInputOf(
      A, isChecked ? Teuchos::ParameterList(settings).set("check: derivatives", false) : settings);
  const auto multigrid = std::make_shared<const Multigrid>(input, settings, before);
  return {input, multigrid, input.skew ? cycleWithSkewPart(input, multigrid) : multigrid};
}

bool isWave(const BuiltCycle& built, const Teuchos::ParameterList& settings) {
  return built.multigrid->summary().isIndefinite ||
         (settings.isParameter("problem: indefinite") && settings.get<bool>("problem: indefinite"));
}

std::shared_ptr<const CheckedOperator> forApplication(const BuiltCycle& built,
                                                      const Teuchos::ParameterList& settings) {
  const auto& form = built.input.realForm;
  const auto& factors = built.input.factors;
  OperatorPtr plain = built.cycle;
  if (form) plain = (isWave(built, settings) ? blockDiagonalCycle : axelssonCycle)(*form, plain);
  return std::make_shared<CheckedOperator>(factors ? factors->before(plain) : plain,
                                           form ? nullptr : transposedCycle(built, factors),
                                           "The preconditioner of a complex system has no transpose. Use a "
                                           "solver that needs none, such as GMRES.");
}

OperatorPtr transposedCycle(const BuiltCycle& built, const std::optional<RowFactors>& factors) {
  const OperatorPtr cycle =
      built.cycle == built.multigrid ? built.cycle : transposedSkewCycle(built.input, built.multigrid);
  return factors ? factors->behind(cycle) : cycle;
}

OperatorPtr forSolver(const BuiltCycle& built, const SolvedMatrix& A, bool correctsGradients) {
  const OperatorPtr cycle = A.paired ? pairedCycle(built.cycle, A.system->unknowns()) : built.cycle;
  return correctsGradients && built.input.cochains->degree == 1 ? waveCycle(A, built.input, cycle) : cycle;
}

}  // namespace KForm::Details
