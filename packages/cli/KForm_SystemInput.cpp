#include "cli/KForm_SystemInput.hpp"

#include <algorithm>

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
  if (options.recycle) parameters.set("solver: recycle", *options.recycle);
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

bool hasTerm(const Message& message, const std::string& key) {
  const auto keys = message.keys();
  return std::find(keys.begin(), keys.end(), key) != keys.end();
}

/// Where the inputs that a message speaks of are from.
std::vector<std::string> sourcesOf(const Message& message, const Options& options) {
  std::vector<std::string> sources;
  const auto add = [&](bool isNamed, const std::string& name, const std::vector<std::string>& paths) {
    if (isNamed && !paths.empty() && !paths.front().empty())
      sources.push_back(name + " is from " + listed(paths, "and"));
  };
  const auto addInput = [&](const std::string& name, const std::vector<std::string>& paths) {
    add(hasTerm(message, name), name, paths);
  };
  const auto& files = options.files;
  // Without files of its own, P is made from those of A.
  add(hasTerm(message, "A") || (hasTerm(message, "P") && files.preconditionerMatrices.empty()), "A",
      files.matrices.empty() ? std::vector{options.mesh.mesh} : files.matrices);
  add(hasTerm(message, "P"), "the matrix at fault", files.preconditionerMatrices);
  addInput("K", files.matrices);
  addInput("M", {options.massMatrix});
  addInput("Coordinates", files.coordinates);
  addInput("Nullspace", files.nullspace);
  for (std::size_t k = 0; k < files.derivatives.size(); ++k) addInput(text("D", k), {files.derivatives[k]});
  add(hasTerm(message, "right side"), "the right side", {options.rhs});
  add(hasTerm(message, "guess"), "the guess", {options.guess});
  addInput("Orders", {files.orders});
  addInput("Embedding", {files.embedding});
  addInput("High-order gradient", {files.highOrderGradient});
  addInput("Interpolation", {files.interpolation});
  addInput("Face interpolation", {files.faceInterpolation});
  addInput("Wave mass", {files.waveMass});
  return sources;
}

/// The options for the remedies of a message, and for the inputs that it speaks of but that are not given.
std::vector<std::string> hintsFor(const Message& message, const ProblemFiles& files) {
  const auto has = [&](const char* key) { return hasTerm(message, key); };
  const bool isMesh = files.matrices.empty();
  std::vector<std::string> hints;
  for (const auto& [applies, hint] :
       {std::pair(has("Coordinates") && !isMesh && files.coordinates.empty(),
                  "--coordinates gives Coordinates"),
        {has("problem: symmetric"), "--solver gmres does both"},
        {has(Remedies::giveDefiniteMatrix), "--preconditioner-matrix gives that"},
        {has("projectRightSide"), "--project-rhs does that"},
        {has("High-order gradient") && files.highOrderGradient.empty(), "--high-order-gradient gives that"},
        {has("Orders") && has("Embedding") && files.orders.empty() && files.embedding.empty(),
         "--orders, --embedding and --interpolation give those"},
        {has("D0") && !isMesh && files.derivatives.empty(), "--gradient gives D0"},
        {has("D1") && !isMesh && files.derivatives.size() < 2, "--curl gives D1"},
        {has("D2") && !isMesh && files.derivatives.size() < 3, "--divergence gives D2"}}) {
    if (applies) hints.emplace_back(hint);
  }
  return hints;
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

std::string withOptions(const Message& message) {
  return message.str({{Remedies::useGmres, "use --solver gmres"},
                      {Remedies::giveAsP, "as --preconditioner-matrix"},
                      {"solver: type", "--solver"},
                      {"solver: tolerance", "--tolerance"},
                      {"solver: max iterations", "--max-iterations"},
                      {"modes: count", "--count"},
                      {"modes: target", "--target"},
                      {"modes: tolerance", "--tolerance"},
                      {"modes: max iterations", "--max-iterations"},
                      {"solver: restart", "--restart"}});
}

std::string withSources(const Message& message, const Options& options) {
  std::string remarks;
  for (const auto& list : {sourcesOf(message, options), hintsFor(message, options.files)}) {
    for (const auto& remark : list) remarks += text(remarks.empty() ? "" : "; ", remark);
  }
  if (!remarks.empty()) return text(withOptions(message), " (", remarks, ".)");
  return text(options.xml, options.xml.empty() ? "" : ": ", withOptions(message));
}

}  // namespace KForm::Details
