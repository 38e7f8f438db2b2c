#include <KForm.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <iomanip>

#include "base/KForm_Text.hpp"
#include "cli/KForm_Commands.hpp"
#include "cli/KForm_SolveReport.hpp"
#include "cli/KForm_SystemInput.hpp"
#include "complex/KForm_Checks.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "driver/KForm_XmlFile.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "muelu/KForm_Settings.hpp"
#include "solvers/KForm_Range.hpp"

namespace KForm::Details {
namespace {

std::string solverFor(const Options& options, const Problem& problem, const Summary& summary) {
  // CG must have the matrix that it is asked for, whatever stands for it in the preconditioner.
  if (options.solver == "cg" && !problem.definite.is_null()) checkedMatrix(squareSystem(problem.A), true);
  if (!options.solver.empty()) return options.solver;
  return problem.isComplex || !problem.definite.is_null() || summary.isIndefinite ? "gmres" : "cg";
}

/// Projects a right side from a file if asked to, and otherwise refuses it if it is evidently outside the
/// range.
void prepareRightSide(const Options& options, const SystemInput& input, Summary& summary) {
  const auto& A = input.problem.forPreconditioner();
  if (options.projectsRhs) {
    const double share = projectRightSide(A, input.parameters, *input.B, options.tolerance);
    summary.notes.push_back(
        text(std::setprecision(2), "The projection took ", share, " of the right side away."));
    return;
  }
  const double share = provenKernelShare(*A, inputOf(A, checkedSettings(input.parameters)), *input.B);
  if (share > options.tolerance) fail(outsideRangeMessage(share));
}

SolveReport setUpAndSolve(const Options& options, const SystemInput& input, Console& console,
                          Teuchos::ParameterList& factories) {
  const Problem& problem = input.problem;
  const bool isFromFile = !options.rhs.empty() && options.rhs != "zero";
  console.progress("Setting up");
  Stopwatch stopwatch(*console.comm());
  const auto M = createPreconditioner(problem.forPreconditioner(), input.parameters);
  SolveReport report{M->summary(),
                     console.comm()->getSize(),
                     {solverFor(options, problem, M->summary()), options.tolerance, options.maxIterations},
                     {}};
  factories = M->factories();
  if (isFromFile) prepareRightSide(options, input, report.summary);
  report.setupSeconds = stopwatch.lap();
  report.krylov.progress = [&](int iteration, std::optional<double> residual) {
    console.progress(text("Iteration ", iteration, residual ? text(", residual ", *residual) : ""));
  };
  report.outcome = solve(*problem.A, *M, *input.B, *input.X, report.krylov);
  report.solveSeconds = stopwatch.lap();
  const Ending ending = report.outcome.ending;
  if (isFromFile && !options.projectsRhs &&
      (ending == Ending::Stagnation ||
       (ending == Ending::IterationLimit && report.outcome.iterations >= 200))) {
    console.progress("Searching the kernel");
    checkRightSide(problem.forPreconditioner(), input.parameters, *input.B, options.tolerance);
  }
  return report;
}

void writeSolution(const SystemInput& input, const std::string& path, Console& console, OutputFiles& files) {
  console.progress("Writing " + path);
  Parts<Table> solution{collect(*input.X)};
  console.onRoot([&] {
    if (input.problem.isComplex) solution = separated(solution.real);
    if (input.hasDoubledColumns) {
      auto& [real, imaginary] = solution;
      imaginary = Table(real.rows, real.columns /= 2);
      std::copy(real.values.end() - static_cast<std::ptrdiff_t>(imaginary.values.size()), real.values.end(),
                imaginary.values.begin());
      real.values.resize(imaginary.values.size());
    }
    writeMatrixMarket(files.add(path), solution.real, solution.imaginary);
  });
}

}  // namespace

int solveCommand(const Options& options, Console& console) {
  for (const auto& path : {options.output, options.savedXml}) {
    if (!path.empty()) console.onRoot([&] { checkWritableFile(path); });
  }
  if (!options.output.empty() && options.output == options.savedXml)
    fail("--output and --save-xml name the same file. Give each its own.");
  const SystemInput input = loadSystem(options, console);
  SolveReport report;
  Teuchos::ParameterList factories;
  try {
    report = setUpAndSolve(options, input, console, factories);
  } catch (const Error& error) {
    fail(withSources(error.what(), options));
  }
  OutputFiles files;
  if (!options.output.empty()) writeSolution(input, options.output, console, files);
  console.onRoot([&] {
    if (!options.savedXml.empty()) files.add(options.savedXml).write(xmlOf(factories));
    files.publish();
  });
  console.report(forPeople(report), asJson(report));
  if (options.json && !report.outcome.converged()) console.warn(verdict(report));
  if (options.timers)
    Teuchos::TimeMonitor::summarize(console.comm().ptr(), std::cerr, false, true, false, Teuchos::Union,
                                    "KForm");
  return report.outcome.converged() ? 0 : 1;
}

}  // namespace KForm::Details
