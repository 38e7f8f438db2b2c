#include <Teuchos_TimeMonitor.hpp>
#include <regex>

#include "KForm.hpp"
#include "base/KForm_Text.hpp"
#include "cli/KForm_Commands.hpp"
#include "cli/KForm_SolveReport.hpp"
#include "driver/KForm_Distribution.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "driver/KForm_XmlFile.hpp"
#include "io/KForm_MatrixFiles.hpp"
#include "io/KForm_MatrixMarket.hpp"

namespace KForm::Details {
namespace {

struct SolveInput {
  Problem problem;
  Teuchos::RCP<MultiVector> B;
  Teuchos::RCP<MultiVector> X;
};

Table rightSide(const std::string& source, const HostMatrix& A) {
  if (source.empty()) return randomRightSide(A);
  if (source == "zero") return {A.rows, 1};
  Table B = readTable(source, A.rows);
  if (B.rows != A.rows)
    fail(source, " has ", B.rows, " rows but the matrix has ", A.rows,
         ". Give the right side that belongs to it.");
  return B;
}

SolveInput loadInput(const Options& options, Console& console) {
  HostProblem host;
  Table B;
  Table X;
  console.onRoot([&] {
    const bool isMesh = options.files.matrices.empty();
    console.progress(isMesh ? "Assembling on " + options.mesh.mesh
                            : "Reading " + options.files.matrices.front());
    host = isMesh ? meshProblem(options.mesh) : readProblem(options.files);
    // The default method has no use for the derivatives above a finite element system's degree.
    const bool isDefault = options.xml.empty() && (options.method.empty() || options.method == "auto");
    if (isMesh && isDefault && isFiniteElementSystem(options.mesh.system))
      host.derivatives.resize(host.degree.value());
    B = rightSide(options.rhs, host.A);
    X = options.rhs == "zero" ? randomTable(B.rows, 1, 1) : Table(B.rows, B.columns);
  });
  console.progress("Distributing");
  Problem problem = distribute(host, console.comm());
  const MapPtr map = problem.A->getRangeMap();
  return {problem, distribute(B, map), distribute(X, map)};
}

/// The library speaks of A, D0 and Coordinates. Says where those came from that a message mentions.
std::string withSources(const std::string& message, const Options& options) {
  const auto& files = options.files;
  std::vector<std::pair<std::string, std::vector<std::string>>> inputs = {
      {"A", files.matrices.empty() ? std::vector{options.mesh.mesh} : files.matrices},
      {"Coordinates", files.coordinates}};
  for (std::size_t k = 0; k < files.derivatives.size(); ++k)
    inputs.push_back({text("D", k), {files.derivatives[k]}});
  if (!files.orders.empty()) inputs.push_back({"Orders", {files.orders}});
  if (!files.embedding.empty()) inputs.push_back({"Embedding", {files.embedding}});
  std::string sources;
  for (const auto& [name, paths] : inputs) {
    if (paths.empty() || !std::regex_search(message, std::regex("\\b" + name + "\\b"))) continue;
    sources += (sources.empty() ? "" : "; ") + name + " is from " + listed(paths, "and");
  }
  if (message.find("Give Coordinates") != std::string::npos)
    return message + " (--coordinates gives Coordinates.)";
  if (message.find("D0") != std::string::npos && files.derivatives.empty() && !files.matrices.empty())
    sources += "; --gradient gives D0";
  if (!sources.empty()) return message + " (" + sources + ".)";
  return options.xml.empty() ? message : options.xml + ": " + message;
}

Teuchos::RCP<Preconditioner> setUp(const Problem& problem, const Teuchos::ParameterList& parameters,
                                   const Options& options) {
  try {
    return createPreconditioner(problem.A, problem.parameters(parameters));
  } catch (const Error& error) {
    fail(withSources(error.what(), options));
  }
}

void writeSolution(const MultiVector& X, const std::string& path, Console& console) {
  console.progress("Writing " + path);
  const Table solution = collect(X);
  console.onRoot([&] {
    OutputFiles files;
    writeMatrixMarket(files.add(path), solution);
    files.publish();
  });
}

}  // namespace

int solveCommand(const Options& options, Console& console) {
  const Comm& comm = *console.comm();
  if (!options.output.empty()) console.onRoot([&] { checkWritableFile(options.output); });
  auto parameters = options.xml.empty() ? Teuchos::ParameterList() : readXmlFile(options.xml, comm);
  if (!options.method.empty()) parameters.set("method", options.method);
  const SolveInput input = loadInput(options, console);

  console.progress("Setting up");
  Stopwatch stopwatch(comm);
  const auto M = setUp(input.problem, parameters, options);
  SolveReport report{M->summary(),
                     comm.getSize(),
                     {options.solver, options.tolerance, options.maxIterations},
                     {},
                     stopwatch.lap()};
  report.krylov.progress = [&](int iteration, std::optional<double> residual) {
    console.progress(text("Iteration ", iteration, residual ? text(", residual ", *residual) : ""));
  };
  report.outcome = solve(*input.problem.A, *M, *input.B, *input.X, report.krylov);
  report.solveSeconds = stopwatch.lap();

  if (!options.output.empty()) writeSolution(*input.X, options.output, console);
  console.report(forPeople(report), asJson(report));
  if (options.json && !report.outcome.converged()) console.warn(verdict(report));
  if (options.timers)
    Teuchos::TimeMonitor::summarize(console.comm().ptr(), std::cerr, false, true, false, Teuchos::Union,
                                    "KForm");
  return report.outcome.converged() ? 0 : 1;
}

}  // namespace KForm::Details
