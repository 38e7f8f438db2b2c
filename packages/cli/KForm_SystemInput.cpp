#include "cli/KForm_SystemInput.hpp"

#include <regex>

#include "base/KForm_Text.hpp"
#include "driver/KForm_XmlFile.hpp"
#include "io/KForm_MatrixFiles.hpp"

namespace KForm::Details {
namespace {

Table rightSide(const std::string& source, const HostProblem& host, bool& hasDoubledColumns) {
  const int rows = host.A.rows;
  if (source.empty()) return randomRightSide(host);
  Parts<Table> B = source == "zero" ? Parts<Table>{{rows, 1}} : readComplexTable(source, rows);
  if (B.real.rows != rows)
    fail(source, " has ", B.real.rows, " rows but the matrix has ", rows,
         ". Give the right side that belongs to it.");
  if (host.isComplex()) return interleaved(B);
  hasDoubledColumns = B.isComplex();
  B.real.columns += B.imaginary.columns;
  B.real.values.insert(B.real.values.end(), B.imaginary.values.begin(), B.imaginary.values.end());
  return B.real;
}

}  // namespace

SystemInput loadSystem(const Options& options, Console& console) {
  auto parameters =
      options.xml.empty() ? Teuchos::ParameterList() : readXmlFile(options.xml, *console.comm());
  if (!options.method.empty()) parameters.set("method", options.method);
  if (options.solver == "gmres") parameters.set("problem: symmetric", false);
  SystemInput input;
  HostProblem host;
  Table B;
  Table X;
  console.onRoot([&] {
    const bool isMesh = options.files.matrices.empty();
    console.progress(isMesh ? "Assembling on " + options.mesh.mesh
                            : "Reading " + options.files.matrices.front());
    host = isMesh ? meshProblem(options.mesh) : readProblem(options.files);
    if (host.isComplex() && !options.solver.empty() && options.solver != "gmres")
      fail("The matrix is complex, and its real form is not symmetric, so ", options.solver,
           " cannot solve it. Leave --solver out, or give gmres.");
    // The default method has no use for the derivatives above a finite element system's degree.
    const bool isDefault = options.command == "solve" && options.xml.empty() &&
                           (options.method.empty() || options.method == "auto");
    if (isMesh && isDefault && isFiniteElementSystem(options.mesh.system))
      host.derivatives.resize(host.degree.value());
    B = rightSide(options.rhs, host, input.hasDoubledColumns);
    X = options.rhs == "zero" ? randomTable(B.rows, 1, 1) : Table(B.rows, B.columns);
  });
  console.progress("Distributing");
  input.problem = distribute(host, console.comm());
  input.parameters = input.problem.parameters(parameters);
  input.B = distribute(B, input.problem.A->getRangeMap());
  input.X = distribute(X, input.problem.A->getRangeMap());
  return input;
}

std::string withSources(const std::string& message, const Options& options) {
  const auto& files = options.files;
  std::vector<std::pair<std::string, std::vector<std::string>>> inputs = {
      {"A", files.matrices.empty() ? std::vector{options.mesh.mesh} : files.matrices},
      {"Coordinates", files.coordinates}};
  for (std::size_t k = 0; k < files.derivatives.size(); ++k)
    inputs.push_back({text("D", k), {files.derivatives[k]}});
  if (!options.rhs.empty()) inputs.push_back({"right side", {options.rhs}});
  if (!files.orders.empty()) inputs.push_back({"Orders", {files.orders}});
  if (!files.embedding.empty()) inputs.push_back({"Embedding", {files.embedding}});
  std::string sources;
  for (const auto& [name, paths] : inputs) {
    if (paths.empty() || !std::regex_search(message, std::regex("\\b" + name + "\\b"))) continue;
    sources += (sources.empty() ? "" : "; ") + (name == "right side" ? "the " + name : name) + " is from " +
               listed(paths, "and");
  }
  for (const auto& [phrase, hint] : {std::pair("Give Coordinates", "--coordinates gives Coordinates"),
                                     {"problem: symmetric", "--solver gmres does both"},
                                     {"give it K + w^2 M", "--preconditioner-matrix gives that"},
                                     {"projectRightSide", "--project-rhs does that"},
                                     {"Orders or an Embedding", "--orders and --embedding give those"}}) {
    if (message.find(phrase) != std::string::npos) sources += text(sources.empty() ? "" : "; ", hint);
  }
  if (message.find("D0") != std::string::npos && files.derivatives.empty() && !files.matrices.empty())
    sources += "; --gradient gives D0";
  if (!sources.empty()) return message + " (" + sources + ".)";
  return options.xml.empty() ? message : options.xml + ": " + message;
}

}  // namespace KForm::Details
