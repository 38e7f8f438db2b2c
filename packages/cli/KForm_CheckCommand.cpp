#include <KForm.hpp>

#include "base/KForm_Text.hpp"
#include "cli/KForm_Commands.hpp"
#include "cli/KForm_SystemInput.hpp"

namespace KForm::Details {
namespace {

template <class T>
Json orNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace

int checkCommand(const Options& options, Console& console) {
  const SystemInput input = loadSystem(options, console);
  console.progress("Checking");
  const bool hasRightSide = !options.rhs.empty() && options.rhs != "zero";
  std::vector<Message> messages;
  Diagnosis diagnosis =
      diagnoseWithTerms(input.problem.forPreconditioner(), input.parameters,
                        hasRightSide ? input.B : Teuchos::null, input.tolerance(), messages);
  diagnosis.notes.insert(diagnosis.notes.begin(), input.notes.begin(), input.notes.end());
  std::string problems;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    diagnosis.problems[i] = withSources(messages[i], options);
    problems += (problems.empty() ? "" : " ") + diagnosis.problems[i];
  }
  const bool isSound = problems.empty();
  console.report(text(isSound ? "The system is ready to solve.\n" : "The system has a problem.\n", diagnosis),
                 {{"ok", isSound},
                  {"rows", diagnosis.rows},
                  {"entries", diagnosis.entries},
                  {"symmetric", orNull(diagnosis.isSymmetric)},
                  {"constrained_rows", orNull(diagnosis.constrainedRows)},
                  {"form_degree", orNull(diagnosis.formDegree)},
                  {"cells", diagnosis.cells},
                  {"derivatives_form_complex", orNull(diagnosis.derivativesFormComplex)},
                  {"derivatives_fit", orNull(diagnosis.derivativesFit)},
                  {"massless_potentials", orNull(diagnosis.masslessPotentials)},
                  {"massless_bounds", diagnosis.masslessBounds},
                  {"rhs_in_kernel", orNull(diagnosis.rightSideInKernel)},
                  {"problems", diagnosis.problems},
                  {"notes", diagnosis.notes}});
  if (!isSound) console.warn(problems);
  return isSound ? 0 : 2;
}

}  // namespace KForm::Details
