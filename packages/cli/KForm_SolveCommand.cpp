#include <KForm.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <iomanip>

#include "base/KForm_Text.hpp"
#include "cli/KForm_Commands.hpp"
#include "cli/KForm_SolveReport.hpp"
#include "cli/KForm_SystemInput.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "muelu/KForm_Xml.hpp"
#include "pictures/KForm_Vtu.hpp"

namespace KForm::Details {
namespace {

SolveReport setUpAndSolve(const SystemInput& input, Console& console, Teuchos::ParameterList& factories) {
  console.progress("Setting up");
  Stopwatch stopwatch(*console.comm());
  const auto solver = createSolver(input.problem.A, input.problem.definite, input.parameters);
  SolveReport report{solver->summary(), console.comm()->getSize(), solver->krylovMethod(), {}};
  factories = solver->factories();
  report.setupSeconds = stopwatch.lap();
  solver->setMonitor([&](int iteration, double residual) {
    console.progress(text("Iteration ", iteration, ", residual ", residual));
  });
  Message message;
  report.outcome = solveWithTerms(*solver, *input.B, *input.X, message);
  report.solveSeconds = stopwatch.lap();
  report.outcome.notes.insert(report.outcome.notes.begin(), input.notes.begin(), input.notes.end());
  report.summary.notes = report.outcome.notes;
  report.outcome.message = withOptions(message);
  return report;
}

/// On rank 0.
Parts<Table> collectSolution(const SystemInput& input) {
  Parts<Table> solution{collect(*input.X)};
  if (input.problem.isComplex) return separated(solution.real);
  if (input.hasDoubledColumns) {
    auto& [real, imaginary] = solution;
    imaginary = Table(real.rows, real.columns /= 2);
    std::copy(real.values.end() - static_cast<std::ptrdiff_t>(imaginary.values.size()), real.values.end(),
              imaginary.values.begin());
    real.values.resize(imaginary.values.size());
  }
  return solution;
}

/// The field and its derivative. Of a high order, the part of the lowest.
void writeFields(OutputFile& file, const SystemInput& input, const Parts<Table>& solution) {
  const Topology topology(*input.mesh);
  const int k = input.problem.degree.value();
  std::vector<NamedForm> forms;
  const auto add = [&](const std::string& name, int degree, const Table& values) {
    auto named = namedColumns(name + "_", degree, values);
    if (named.size() == 1) named.front().name = name;
    forms.insert(forms.end(), named.begin(), named.end());
  };
  for (const auto& [part, values] : {std::pair(solution.isComplex() ? "_real" : "", &solution.real),
                                     {"_imaginary", &solution.imaginary}}) {
    if (values->columns == 0) continue;
    const Table field =
        input.lowestOrder.rows > 0 ? product(transposed(input.lowestOrder), *values) : *values;
    add(text("field", part), k, field);
    if (k < input.mesh->dimension)
      add(text("derivative", part), k + 1, product(topology.derivative(k), field));
  }
  writeVtu(file, topology, forms);
}

void writeHistory(OutputFile& file, const std::vector<double>& history) {
  file.write("iteration,residual\n");
  for (std::size_t i = 0; i < history.size(); ++i) file.write(i, ",", history[i], "\n");
}

void checkOutputs(const Options& options, const Console& console) {
  std::map<std::string, std::string> optionOfPath;
  for (const auto& output : {std::pair("--output", options.output),
                             {"--save-xml", options.savedXml},
                             {"--history", options.history},
                             {"--vtu", options.vtu}}) {
    if (output.second.empty()) continue;
    console.onRoot([&] { checkWritableFile(output.second); });
    if (const auto [first, isNew] = optionOfPath.emplace(output.second, output.first); !isNew)
      fail(first->second, " and ", output.first, " name the same file. Give each its own.");
  }
}

}  // namespace

int solveCommand(const Options& options, Console& console) {
  checkOutputs(options, console);
  const SystemInput input = loadSystem(options, console);
  SolveReport report;
  Teuchos::ParameterList factories;
  try {
    report = setUpAndSolve(input, console, factories);
  } catch (const Error& error) {
    fail(withSources(messageOf(error), options));
  }
  console.progress("Writing");
  const Parts<Table> solution =
      options.output.empty() && options.vtu.empty() ? Parts<Table>() : collectSolution(input);
  OutputFiles files;
  console.onRoot([&] {
    if (!options.output.empty())
      writeMatrixMarket(files.add(options.output), solution.real, solution.imaginary);
    if (!options.vtu.empty()) writeFields(files.add(options.vtu), input, solution);
    if (!options.history.empty()) writeHistory(files.add(options.history), report.outcome.history);
    if (!options.savedXml.empty()) files.add(options.savedXml).write(xmlOf(factories));
    files.publish();
  });
  console.report(forPeople(report), asJson(report));
  if (options.json && !report.outcome.converged) console.warn(report.outcome.message);
  if (options.timers)
    Teuchos::TimeMonitor::summarize(console.comm().ptr(), std::cerr, false, true, false, Teuchos::Union,
                                    "KForm");
  return report.outcome.converged ? 0 : 1;
}

}  // namespace KForm::Details
