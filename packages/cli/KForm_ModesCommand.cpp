#include <KForm_Modes.hpp>
#include <iomanip>

#include "base/KForm_Text.hpp"
#include "cli/KForm_Commands.hpp"
#include "cli/KForm_SystemInput.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "io/KForm_OutputFolder.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "pictures/KForm_Vtu.hpp"

namespace KForm::Details {
namespace {

/// On rank 0. The problem's matrix is M, since K may have empty rows and so does not serve to partition. K is
/// in the place of the wave mass, which is distributed alike.
struct HostPencil {
  HostProblem ofMass;
  std::unique_ptr<Mesh> mesh;
};

HostPencil pencilOfMesh(MeshSystem description) {
  if (!isFiniteElementSystem(description.system))
    fail("--system ", description.system, " has no mass matrix. Give curl-curl, grad-div or div-grad.");
  auto mesh = std::make_unique<Mesh>(loadMesh(description.mesh, description.refine, {description.system}));
  // A device's own materials are those of a driven problem, with losses and without a mass in the air.
  description.mesh.clear();
  MeshSystem stiffness = description;
  stiffness.mass = description.stiffness = {"0"};
  HostProblem ofMass = meshProblem(*mesh, description);
  ofMass.derivatives.resize(ofMass.degree.value());
  ofMass.definite = {};
  ofMass.waveMass = {meshProblem(*mesh, stiffness).A};
  return {std::move(ofMass), std::move(mesh)};
}

HostPencil pencilOfFiles(const Options& options) {
  HostProblem problem = readProblem(options.files);
  HostProblem mass = readProblem({{options.massMatrix}, {}, {}});
  if (mass.A.rows != problem.A.rows)
    fail(options.massMatrix, " has ", mass.A.rows, " rows but ", options.files.matrices.front(), " has ",
         problem.A.rows, ". Give the mass matrix of the same unknowns.");
  if (problem.isComplex() && !mass.isComplex()) mass.imaginary = fromTriplets(mass.A.rows, mass.A.rows, {});
  problem.waveMass = {std::exchange(problem.A, std::move(mass.A)),
                      std::exchange(problem.imaginary, std::move(mass.imaginary))};
  problem.definite = {};
  problem.notes.insert(problem.notes.end(), mass.notes.begin(), mass.notes.end());
  return {std::move(problem), nullptr};
}

Teuchos::ParameterList parametersOfModes(const Options& options, const Comm& comm) {
  auto parameters = methodParameters(options, comm);
  if (options.count) parameters.set("modes: count", *options.count);
  if (options.target) parameters.set("modes: target", *options.target);
  if (options.tolerance) parameters.set("modes: tolerance", *options.tolerance);
  if (options.maxIterations) parameters.set("modes: max iterations", *options.maxIterations);
  return parameters;
}

/// The modes and their derivatives. Of a high order, the part of the lowest.
void writePictureOfModes(OutputFile& file, const HostPencil& pencil, const Table& vectors) {
  const Topology topology(*pencil.mesh);
  const int k = pencil.ofMass.degree.value();
  const HostMatrix embedding = lowestOrderEmbedding(pencil.ofMass);
  const Table fields = embedding.rows > 0 ? product(transposed(embedding), vectors) : vectors;
  auto forms = namedColumns("mode_", k, fields);
  const auto derivatives = namedColumns("derivative_", k + 1, product(topology.derivative(k), fields));
  forms.insert(forms.end(), derivatives.begin(), derivatives.end());
  writeVtu(file, topology, forms);
}

/// Returns the files' names on rank 0.
std::vector<std::string> writeModes(const Options& options, Console& console, const HostPencil& pencil,
                                    const Modes& modes) {
  console.progress("Writing");
  const Table vectors = collect(*modes.vectors);
  std::vector<std::string> names;
  console.onRoot([&] {
    OutputFolder files(options.output, options.command);
    Table values(vectors.columns, 1);
    values.values = modes.values;
    const Parts<Table> parts = pencil.ofMass.isComplex() ? separated(vectors) : Parts<Table>{vectors};
    writeMatrixMarket(files.add(names.emplace_back("values.mtx")), values);
    writeMatrixMarket(files.add(names.emplace_back("modes.mtx")), parts.real, parts.imaginary);
    if (pencil.mesh) writePictureOfModes(files.add(names.emplace_back("modes.vtu")), pencil, vectors);
    files.publish();
  });
  return names;
}

std::string modesForPeople(const Modes& modes, long long rows, double seconds) {
  std::string report = text("K has ", rows, " rows and ", modes.staticFields,
                            modes.staticFields == 1 ? " static field" : " static fields",
                            ".\n\n  Mode        Eigenvalue   Residual\n");
  for (std::size_t j = 0; j < modes.values.size(); ++j) {
    report += text(std::setw(6), j + 1, std::setw(18), std::setprecision(10), modes.values[j], std::setw(11),
                   std::scientific, std::setprecision(1), modes.residuals[j], "\n");
  }
  report += "\n";
  for (const auto& note : modes.outcome.notes) report += text("Note: ", note, "\n");
  return report + text(modes.outcome.message, "\nIt took ", std::setprecision(3), seconds, " s.\n");
}

}  // namespace

int modesCommand(const Options& options, Console& console) {
  const auto parameters = parametersOfModes(options, *console.comm());
  HostPencil pencil;
  console.onRoot([&] {
    if (!options.output.empty()) checkWritableFolder(options.output);
    const bool isMesh = options.files.matrices.empty();
    console.progress(isMesh ? "Assembling on " + options.mesh.mesh
                            : "Reading " + options.files.matrices.front());
    pencil = isMesh ? pencilOfMesh(options.mesh) : pencilOfFiles(options);
  });
  console.progress("Distributing");
  Problem problem = distribute(pencil.ofMass, console.comm());
  const auto K = std::exchange(problem.waveMass, Teuchos::null);
  pencil.ofMass.waveMass = {};

  console.progress("Setting up");
  Stopwatch stopwatch(*console.comm());
  const auto monitor = [&](int iteration, double residual) {
    console.progress(text("Iteration ", iteration, ", residual ", residual));
  };
  Modes modes;
  Message message;
  try {
    modes = findModesWithTerms(K, problem.A, problem.parameters(parameters), monitor, message);
  } catch (const Error& error) {
    fail(withSources(messageOf(error), options));
  }
  const double seconds = stopwatch.lap();
  Outcome& outcome = modes.outcome;
  outcome.message = withOptions(message);
  outcome.notes.insert(outcome.notes.begin(), pencil.ofMass.notes.begin(), pencil.ofMass.notes.end());

  const auto names =
      options.output.empty() ? std::vector<std::string>() : writeModes(options, console, pencil, modes);
  const long long rows = globalSize(*K->getRangeMap()) / (problem.isComplex ? 2 : 1);
  console.report(
      modesForPeople(modes, rows, seconds) +
          (names.empty() ? "" : text("Wrote ", listed(names, "and"), " into ", options.output, ".\n")),
      {{"rows", rows},
       {"values", modes.values},
       {"residuals", modes.residuals},
       {"static_fields", modes.staticFields},
       {"converged", outcome.converged},
       {"reason", outcome.reason},
       {"iterations", outcome.iterations},
       {"residual", outcome.residual},
       {"seconds", seconds},
       {"notes", outcome.notes},
       {"message", outcome.message},
       {"files", names}});
  if (options.json && !outcome.converged) console.warn(outcome.message);
  return outcome.converged ? 0 : 1;
}

}  // namespace KForm::Details
