#include "cli/KForm_SystemInput.hpp"

#include <cstring>
#include <regex>

#include "base/KForm_Text.hpp"
#include "io/KForm_MatrixFiles.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "preconditioners/KForm_Settings.hpp"

namespace KForm::Details {
namespace {

/// Vectors from a file as the solver takes them: side by side for a complex matrix, and as more columns for a
/// real one.
Table asUnknowns(Parts<Table> vectors, const HostProblem& host, bool doublesColumns) {
  if (host.isComplex()) return interleaved(vectors);
  if (!doublesColumns) return vectors.real;
  vectors.imaginary.values.resize(vectors.real.values.size());
  vectors.real.columns *= 2;
  vectors.real.values.insert(vectors.real.values.end(), vectors.imaginary.values.begin(),
                             vectors.imaginary.values.end());
  return vectors.real;
}

Parts<Table> readVectors(const std::string& path, int rows, const std::string& role) {
  Parts<Table> vectors = readComplexTable(path, rows);
  if (vectors.real.rows != rows)
    fail(path, " has ", vectors.real.rows, " rows but the matrix has ", rows, ". Give the ", role,
         " that belongs to it.");
  return vectors;
}

Table rightSide(const std::string& source, const HostProblem& host, bool& hasDoubledColumns) {
  if (source.empty()) return defaultRightSide(host);
  Parts<Table> B =
      source == "zero" ? Parts<Table>{{host.A.rows, 1}} : readVectors(source, host.A.rows, "right side");
  hasDoubledColumns = B.isComplex() && !host.isComplex();
  return asUnknowns(std::move(B), host, hasDoubledColumns);
}

Table initialGuess(const Options& options, const HostProblem& host, const Table& B, bool hasDoubledColumns) {
  if (options.guess.empty())
    return options.rhs == "zero" ? randomTable(B.rows, 1, 1) : Table(B.rows, B.columns);
  Parts<Table> given = readVectors(options.guess, host.A.rows, "guess");
  if (given.isComplex() && !host.isComplex() && !hasDoubledColumns)
    fail(options.guess, " is complex, but the matrix and the right side are real. Give a real guess.");
  const int columns = hasDoubledColumns ? B.columns / 2 : B.columns;
  if (given.real.columns != columns)
    fail(options.guess, " has ", given.real.columns, " columns but the right side has ", columns,
         ". Give a guess for each.");
  return asUnknowns(std::move(given), host, hasDoubledColumns);
}

Teuchos::ParameterList parametersOf(const Options& options, const Comm& comm) {
  auto parameters = methodParameters(options, comm);
  if (!options.solver.empty()) parameters.set("solver: type", options.solver);
  if (options.solver == "gmres") parameters.set("problem: symmetric", false);
  if (options.tolerance) parameters.set("solver: tolerance", *options.tolerance);
  if (options.maxIterations) parameters.set("solver: max iterations", *options.maxIterations);
  if (options.restart) parameters.set("solver: restart", *options.restart);
  if (!options.relativeTo.empty())
    parameters.set("solver: relative to", options.relativeTo == "rhs" ? "right side" : "initial residual");
  if (options.projectsRhs) parameters.set("solver: project right side", true);
  return parameters;
}

HostProblem assembled(const Options& options, bool isAlone, SystemInput& input) {
  Mesh mesh = loadMesh(options.mesh.mesh, options.mesh.refine,
                       {options.mesh.system, isAlone && options.command == "solve"});
  HostProblem host = meshProblem(mesh, options.mesh);
  // The default method has no use for the derivatives above a finite element system's degree.
  const bool isDefault = options.command == "solve" && options.xml.empty() &&
                         (options.method.empty() || options.method == "auto");
  if (isDefault && isFiniteElementSystem(options.mesh.system)) host.derivatives.resize(host.degree.value());
  if (options.vtu.empty()) return host;
  input.mesh = std::make_unique<Mesh>(std::move(mesh));
  input.lowestOrder = lowestOrderEmbedding(host);
  return host;
}

}  // namespace

double SystemInput::tolerance() const {
  return (parameters.isParameter("solver: tolerance") ? parameters : solverSettings())
      .get<double>("solver: tolerance");
}

SystemInput loadSystem(const Options& options, Console& console) {
  const auto parameters = parametersOf(options, *console.comm());
  SystemInput input;
  HostProblem host;
  Table B;
  Table X;
  console.onRoot([&] {
    const bool isMesh = options.files.matrices.empty();
    console.progress(isMesh ? "Assembling on " + options.mesh.mesh
                            : "Reading " + options.files.matrices.front());
    host = isMesh ? assembled(options, console.comm()->getSize() == 1, input) : readProblem(options.files);
    B = rightSide(options.rhs, host, input.hasDoubledColumns);
    X = initialGuess(options, host, B, input.hasDoubledColumns);
  });
  console.progress("Distributing");
  input.notes = host.notes;
  input.problem = distribute(host, console.comm());
  input.parameters = input.problem.parameters(parameters);
  input.B = distribute(B, input.problem.A->getRangeMap());
  input.X = distribute(X, input.problem.A->getRangeMap());
  return input;
}

std::string withOptions(std::string message) {
  for (const auto& [phrase, option] : {std::pair("set \"solver: type\" to gmres", "use --solver gmres"),
                                       {"\"solver: type\"", "--solver"},
                                       {"\"solver: tolerance\"", "--tolerance"},
                                       {"\"solver: max iterations\"", "--max-iterations"},
                                       {"\"solver: restart\"", "--restart"},
                                       {"as the preconditioner's matrix", "as --preconditioner-matrix"}}) {
    if (const auto at = message.find(phrase); at != std::string::npos)
      message.replace(at, std::strlen(phrase), option);
  }
  return message;
}

std::string withSources(const std::string& message, const Options& options) {
  const auto& files = options.files;
  std::vector<std::pair<std::string, std::vector<std::string>>> inputs = {
      {"A", files.matrices.empty() ? std::vector{options.mesh.mesh} : files.matrices},
      {"Coordinates", files.coordinates},
      {"Nullspace", files.nullspace}};
  for (std::size_t k = 0; k < files.derivatives.size(); ++k)
    inputs.push_back({text("D", k), {files.derivatives[k]}});
  if (!options.rhs.empty()) inputs.push_back({"right side", {options.rhs}});
  if (!files.orders.empty()) inputs.push_back({"Orders", {files.orders}});
  if (!files.embedding.empty()) inputs.push_back({"Embedding", {files.embedding}});
  if (!files.highOrderGradient.empty()) inputs.push_back({"High-order gradient", {files.highOrderGradient}});
  if (!files.interpolation.empty()) inputs.push_back({"Interpolation", {files.interpolation}});
  std::string sources;
  for (const auto& [name, paths] : inputs) {
    if (paths.empty() || !std::regex_search(message, std::regex("\\b" + name + "\\b"))) continue;
    sources += (sources.empty() ? "" : "; ") + (name == "right side" ? "the " + name : name) + " is from " +
               listed(paths, "and");
  }
  for (const auto& [phrase, hint] :
       {std::pair("Give Coordinates", "--coordinates gives Coordinates"),
        {"problem: symmetric", "--solver gmres does both"},
        {"give it K + w^2 M", "--preconditioner-matrix gives that"},
        {"projectRightSide", "--project-rhs does that"},
        {"Give the \"High-order gradient", "--high-order-gradient gives that"},
        {"Orders or an Embedding", "--orders, --embedding and --interpolation give those"}}) {
    if (message.find(phrase) != std::string::npos) sources += text(sources.empty() ? "" : "; ", hint);
  }
  if (message.find("D0") != std::string::npos && files.derivatives.empty() && !files.matrices.empty())
    sources += "; --gradient gives D0";
  if (!sources.empty()) return message + " (" + sources + ".)";
  return options.xml.empty() ? message : options.xml + ": " + message;
}

}  // namespace KForm::Details
