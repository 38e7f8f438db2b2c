#include "cli/KForm_Options.hpp"

#include <CLI/CLI.hpp>
#include <climits>

#include "driver/KForm_XmlFile.hpp"
#include "io/KForm_Scanner.hpp"
#include "mesh/KForm_HierarchicalBasis.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "preconditioners/KForm_Catalogue.hpp"
#include "solvers/KForm_Krylov.hpp"

namespace KForm::Details {
namespace {

CLI::Validator oneOf(const std::vector<std::string>& choices) {
  const auto check = [choices](std::string& word) -> std::string {
    for (const auto& choice : choices) {
      if (lowerCase(choice) != lowerCase(word)) continue;
      word = choice;
      return "";
    }
    return text(shown(word), " is unknown. Did you mean ", nearest(word, choices), "? It takes ",
                listed(choices, "or"));
  };
  return {check, ""};
}

CLI::Validator wholeNumber(int least, int most = INT_MAX) {
  const auto check = [least, most](std::string& word) {
    const auto value = toInteger(word);
    if (!value || *value < least || *value > most)
      return text(shown(word), " will not do. Give a whole number of at least ", least,
                  most < INT_MAX ? text(" and at most ", most) : "");
    word = std::to_string(*value);
    return std::string();
  };
  return {check, ""};
}

CLI::Validator positive(double below, const std::string& wanted) {
  const auto check = [=](const std::string& word) {
    const auto value = toReal(word);
    return value && *value > 0 && *value < below ? "" : shown(word) + " will not do. Give " + wanted;
  };
  return {check, ""};
}

CLI::Option* addMeshOptions(CLI::App& command, MeshSystem& system) {
  auto* mesh =
      command
          .add_option("--mesh", system.mesh,
                      "A Gmsh, Exodus II, OBJ, OFF, STL or PLY file, or " + listed(builtInMeshes(), "or"))
          ->type_name("MESH");
  const std::vector<CLI::Option*> options = {
      command.add_option("--refine", system.refine, "Uniform refinements")
          ->transform(wholeNumber(0))
          ->type_name("R"),
      command.add_option("--system", system.system, listed(systemNames(), "or") + "; default curl-curl")
          ->transform(oneOf(systemNames()))
          ->type_name("NAME"),
      command.add_option("--form", system.form, "The degree of the forms, for DtD, DDt, DtMD and laplacian")
          ->transform(wholeNumber(0))
          ->type_name("K"),
      command
          .add_option("--stiffness", system.stiffness,
                      "Its coefficient, everywhere or in a region; default 1")
          ->delimiter(',')
          ->type_name("[TAG=]V"),
      command.add_option("--mass", system.mass, "The same; negative for a wave problem")
          ->delimiter(',')
          ->type_name("[TAG=]V"),
      command.add_option("--imaginary-mass", system.imaginaryMass, "Makes the system complex, as K + i w M")
          ->delimiter(',')
          ->type_name("[TAG=]V"),
      command
          .add_option("--dirichlet", system.dirichlet, "The essential boundary: all (default), none or tags")
          ->delimiter(',')
          ->type_name("TAG"),
      command
          .add_option("--order", system.order,
                      "The hierarchical order on triangles; default 0, the Whitney forms")
          ->transform(wholeNumber(0, highestMeshOrder))
          ->type_name("P")};
  for (auto* option : options) option->needs(mesh)->group("A system from a mesh");
  return mesh->group("A system from a mesh");
}

void addMethodOptions(CLI::App& command, Options& options) {
  command.add_option("--method", options.method, listed(methodNames(), "or") + "; default auto")
      ->transform(oneOf(methodNames()))
      ->type_name("NAME");
  command.add_option("--xml", options.xml, "The preconditioner's parameters")->type_name("FILE");
}

/// What solve and check share.
CLI::App& addSystemCommand(CLI::App& app, const std::string& name, const std::string& description,
                           Options& options, std::array<std::string, 3>& derivatives) {
  auto& command = *app.add_subcommand(name, description);
  ProblemFiles& files = options.files;
  auto* matrix = command.add_option("--matrix", files.matrices, "The matrix; given several times, their sum");
  auto* gradient = command.add_option("--gradient", derivatives[0], "D0, edges by nodes");
  auto* curl = command.add_option("--curl", derivatives[1], "D1, faces by edges")->needs(gradient);
  auto* orders = command.add_option("--orders", files.orders, "Each unknown's order in a hierarchical basis");
  auto* waveMass =
      command.add_option("--wave-mass", files.waveMass, "W, real or complex, if the matrix is K - W + iB");
  for (auto* option :
       {matrix, gradient, curl,
        command.add_option("--divergence", derivatives[2], "D2, cells by faces")->needs(curl),
        command.add_option("--coordinates", files.coordinates,
                           "One table of nodes by dimension, or a file for each axis"),
        command.add_option("--nullspace", files.nullspace,
                           "The constant vector fields on A's unknowns, in place of coordinates; likewise"),
        orders,
        command
            .add_option("--embedding", files.embedding, "From the lowest order to any basis of high order")
            ->excludes(orders),
        waveMass,
        command
            .add_option("--preconditioner-matrix", files.preconditionerMatrices,
                        "In place of that, K + W, real or complex")
            ->excludes(waveMass),
        command.add_option("--high-order-gradient", files.highOrderGradient,
                           "A's unknowns by the nodes of its order, for --interpolation or --project-rhs"),
        command.add_option("--interpolation", files.interpolation,
                           "The edge unknowns by the components of nodal vectors, as AMS and ADS take it"),
        command.add_option("--face-interpolation", files.faceInterpolation,
                           "The same onto the face unknowns, as ADS takes it")}) {
    option->type_name("FILE")->group("A system from files (Matrix Market, hypre IJ, PETSc or triplets)");
    if (option != matrix) option->needs(matrix);
  }
  addMeshOptions(command, options.mesh)->excludes(matrix);
  command
      .add_option(
          "--rhs", options.rhs,
          "Right sides, or zero with a random guess; default a device's source, or A times a random vector")
      ->type_name("FILE|zero");
  addMethodOptions(command, options);
  std::vector<std::string> methods = solverNames();
  methods.emplace_back("cocg");
  command
      .add_option("--solver", options.solver,
                  listed(methods, "or") +
                      "; default cg, cocg for a complex symmetric system, and gmres for an indefinite one")
      ->transform(oneOf(methods))
      ->type_name("NAME");
  command
      .add_option("--tolerance", options.tolerance,
                  "On the true residual, relative to the initial one; default 1e-8")
      ->check(positive(1, "a number between 0 and 1, such as 1e-8"))
      ->type_name("T");
  return command;
}

void addSolve(CLI::App& app, Options& options, std::array<std::string, 3>& derivatives) {
  auto& solve =
      addSystemCommand(app, "solve", "Solve a system from files or from a mesh", options, derivatives);
  solve.add_flag("--project-rhs", options.projectsRhs,
                 "Drop the part of the right side that is outside a singular matrix's range");
  solve.add_option("--max-iterations", options.maxIterations, "Default 1000")
      ->transform(wholeNumber(0))
      ->type_name("N");
  solve.add_option("--restart", options.restart, "The length of a cycle of GMRES; default 100")
      ->transform(wholeNumber(1, 10000))
      ->type_name("N");
  solve
      .add_option("--recycle", options.recycle,
                  "How many vectors of earlier right sides' solutions to start from; default 32")
      ->transform(wholeNumber(0, 1000))
      ->type_name("N");
  solve.add_option("--guess", options.guess, "The initial guess, with a column for each right side")
      ->type_name("FILE");
  solve
      .add_option("--relative-to", options.relativeTo,
                  "What the tolerance is a share of: initial (default), the initial residual, or rhs")
      ->transform(oneOf({"initial", "rhs"}))
      ->type_name("NAME");
  solve.add_option("--history", options.history, "Where to write each iteration's relative residual, as CSV")
      ->type_name("FILE");
  solve.add_option("--vtu", options.vtu, "Where to write the field of a mesh's system, for ParaView")
      ->needs("--mesh")
      ->type_name("FILE");
  solve.add_option("--output", options.output, "Where to write the solution, as Matrix Market")
      ->type_name("FILE");
  solve
      .add_option("--save-xml", options.savedXml,
                  "Where to write the method's factories, to edit and give to --xml")
      ->type_name("FILE");
  solve.add_flag("--timers", options.timers, "Print the time of each phase on standard error");
  addSystemCommand(app, "check", "Diagnose a system without solving it", options, derivatives);
}

void addModes(CLI::App& app, Options& options, std::array<std::string, 3>& derivatives) {
  auto& modes = addSystemCommand(app, "modes", "Find eigenmodes, K x = lambda M x", options, derivatives);
  for (const char* name :
       {"--wave-mass", "--preconditioner-matrix", "--imaginary-mass", "--form", "--rhs", "--solver"})
    modes.remove_option(modes.get_option(name));
  for (const auto& [name, description] :
       {std::pair("--matrix", "K, the stiffness matrix; given several times, their sum"),
        {"--system", "curl-curl (default), grad-div or div-grad"},
        {"--stiffness", "K's coefficient, everywhere or in a region; default 1"},
        {"--mass", "The same for M"},
        {"--high-order-gradient", "K's unknowns by the nodes of its order"},
        {"--tolerance", "On |K x - lambda M x| / |lambda M x|; default 1e-5"}})
    modes.get_option(name)->description(description);
  auto* matrix = modes.get_option("--matrix");
  matrix->needs(modes.add_option("--mass-matrix", options.massMatrix, "M")
                    ->needs(matrix)
                    ->type_name("FILE")
                    ->group(matrix->get_group()));
  modes.add_option("--count", options.count, "How many modes to find; default 10")
      ->transform(wholeNumber(1, 10000))
      ->type_name("N");
  modes
      .add_option("--target", options.target, "Find the modes nearest to this eigenvalue, and not the lowest")
      ->check(positive(1e300, "an eigenvalue above 0, or leave it out for the lowest modes"))
      ->type_name("LAMBDA");
  modes.add_option("--max-iterations", options.maxIterations, "Default 1000")
      ->transform(wholeNumber(0))
      ->type_name("N");
  modes.add_option("--output", options.output, "The folder for the modes and, with a mesh, their picture")
      ->type_name("DIR");
}

void addCommonOptions(CLI::App& command, Options& options) {
  command.add_flag("--json", options.json, "Print one JSON object instead of the report");
  InputLimits& limits = options.limits;
  for (auto* option :
       {command.add_option("--max-file-size", limits.fileBytes,
                           "In bytes, after decompression; default 2e10"),
        command.add_option("--max-expansion", limits.expansion,
                           "Of a compressed file beyond 256 MB, as a multiple of its size; default 100"),
        command.add_option("--max-empty-rows", limits.emptyRows,
                           "How many more rows or columns than entries a matrix may have; default 1e7")}) {
    option->check(positive(1e300, "a number above 0"))->type_name("N")->group("Limits on files");
  }
}

void addAssemble(CLI::App& app, Options& options) {
  auto& assemble = *app.add_subcommand(
      "assemble", "Write a mesh's system as A.mtx, D0.mtx, D1.mtx, ..., coords.mtx and b.mtx");
  addMeshOptions(assemble, options.mesh);
  assemble.add_option("--output", options.output, "The folder to write into")->type_name("DIR");
}

CLI::App& addTopologyCommand(CLI::App& app, const std::string& name, const std::string& description,
                             Options& options) {
  auto& command = *app.add_subcommand(name, description);
  if (name != "coverage") {
    command.add_option("--mesh", options.mesh.mesh, "A mesh as for solve, or a list of simplices")
        ->required()
        ->type_name("MESH");
    command.add_option("--refine", options.mesh.refine, "Uniform refinements")
        ->transform(wholeNumber(0))
        ->type_name("R");
    command.add_flag("--metric", options.metric,
                     "Use the Whitney inner product instead of the combinatorial one");
  }
  command
      .add_option("--max-harmonics", options.maxHarmonics,
                  "The most harmonic forms of a degree to write, or for a method to search for; default 500")
      ->transform(wholeNumber(0))
      ->type_name("N");
  addMethodOptions(command, options);
  command.add_option("--output", options.output, "The folder for the results and their pictures")
      ->type_name("DIR");
  return command;
}

void addTopologyCommands(CLI::App& app, Options& options) {
  auto& hodge =
      addTopologyCommand(app, "hodge", "Split a form into its exact, coexact and harmonic parts", options);
  hodge.add_option("--form", options.mesh.form, "The form's degree")
      ->required()
      ->transform(wholeNumber(0))
      ->type_name("K");
  hodge.add_option("--input", options.input, "The form; default a seeded random one")->type_name("FILE");
  auto& homology =
      addTopologyCommand(app, "homology", "Find the Betti numbers and the harmonic forms", options);
  homology.add_flag("--localise,--localize", options.localise,
                    "Gather each form of the output around one hole");

  auto& coverage = addTopologyCommand(app, "coverage", "Find the holes of a sensor network", options);
  NetworkOptions& network = options.network;
  auto* radius = coverage.add_option("--radius", network.radius, "Sensors at most this far apart are linked")
                     ->check(positive(1e150, "a distance above 0"))
                     ->type_name("R");
  auto* points = coverage.add_option("--points", network.points, "A table of the sensors' coordinates")
                     ->needs(radius)
                     ->type_name("FILE");
  coverage
      .add_option("--columns", network.columns,
                  "The table's two or three coordinates, by their headings or their numbers from 1")
      ->needs(points)
      ->delimiter(',')
      ->type_name("COLUMN");
  auto* links =
      coverage.add_option("--links", network.links, "Two sensors' numbers on each line, in place of points")
          ->excludes(points, radius)
          ->type_name("FILE");
  auto* generate =
      coverage.add_option("--generate", network.generate, "Make a network of N sensors by repulsion")
          ->excludes(points, links)
          ->transform(wholeNumber(1))
          ->type_name("N");
  coverage.add_option("--holes", network.holes, "Cut so many holes along each of its axes")
      ->needs(generate)
      ->check(CLI::Range(0, 1000))
      ->type_name("H");
  coverage.add_option("--dimension", network.dimension, "2 (default) or 3, for --links and --generate")
      ->excludes(points)
      ->transform(oneOf({"2", "3"}))
      ->type_name("D");
  coverage
      .add_option("--fence", network.fence,
                  "The sensors around the region to be covered: their ids with commas, or a file of them")
      ->type_name("ID,...|FILE");
  coverage.add_option("--max-simplices", network.maxSimplices, "The largest complex to build; default 3e7")
      ->check(positive(1e9, "a number below 1e9"))
      ->type_name("N");
}

/// Names the first argument that nothing took, and what may have been meant.
void refuseExtras(const CLI::App& app) {
  const auto extras = app.remaining(true);
  const auto commands = app.get_subcommands();
  std::vector<std::string> names;
  if (commands.empty()) {
    for (const auto* command : app.get_subcommands({})) names.push_back(command->get_name());
    if (extras.empty()) fail("A command is missing. Give ", listed(names, "or"), ", or --help.");
    fail("There is no command ", shown(extras.front()), ". Did you mean ", nearest(extras.front(), names),
         "? See kform --help.");
  }
  if (extras.empty()) return;
  const std::string command = "kform " + commands.front()->get_name();
  if (extras.front().rfind('-', 0) != 0)
    fail(shown(extras.front()), " follows no option. See ", command, " --help.");
  for (const auto* option : commands.front()->get_options()) names.push_back(option->get_name());
  const std::string name = extras.front().substr(0, extras.front().find('='));
  fail(command, " has no option ", shown(name), ". Did you mean ", nearest(name, names), "? See ", command,
       " --help.");
}

void refuseEmptyValues(const CLI::App& command) {
  for (const auto* option : command.get_options()) {
    if (std::count(option->results().begin(), option->results().end(), "") > 0)
      fail(option->get_name(), " is empty. Give it a value, or leave it out.");
  }
}

void checkComplete(const Options& options) {
  if ((options.command == "solve" || options.command == "check") && options.mesh.mesh.empty() &&
      options.files.matrices.empty()) {
    fail("kform ", options.command,
         " needs a system. Give --matrix FILE or --mesh MESH, as in: kform solve --mesh tet:20");
  }
  if (options.command == "modes" && options.mesh.mesh.empty() && options.files.matrices.empty()) {
    fail(
        "kform modes needs a system. Give --matrix FILE --mass-matrix FILE or --mesh MESH, as in: kform "
        "modes --mesh tet:10");
  }
  if (options.command == "coverage" && options.network.points.empty() && options.network.links.empty() &&
      options.network.generate == 0) {
    fail("kform coverage needs a network. Give --points FILE --radius R, --links FILE or --generate N.");
  }
  if (options.command == "assemble" && (options.mesh.mesh.empty() || options.output.empty())) {
    fail("kform assemble needs --mesh and --output, as in: kform assemble --mesh tet:20 --output system");
  }
}

}  // namespace

std::optional<Options> parseOptions(int argc, const char* const* argv, std::ostream& out) {
  Options options;
  std::array<std::string, 3> derivatives;
  CLI::App app("Algebraic multigrid for discrete differential forms.", "kform");
  app.set_version_flag("--version", "kform " KFORM_VERSION);
  app.allow_extras()->require_subcommand(0, 1)->footer(
      "Exit status: 0 done, 1 not converged, 2 bad input or usage.");
  addSolve(app, options, derivatives);
  addModes(app, options, derivatives);
  addAssemble(app, options);
  addTopologyCommands(app, options);
  for (auto* command : app.get_subcommands({})) addCommonOptions(*command, options);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request, out);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    const auto commands = app.get_subcommands();
    if (!app.remaining(true).empty()) refuseExtras(app);
    fail(error.what(), ". See kform ", commands.empty() ? "" : commands.front()->get_name() + " ", "--help.");
  }
  refuseExtras(app);
  refuseEmptyValues(*app.get_subcommands().front());
  options.command = app.get_subcommands().front()->get_name();
  std::copy_if(derivatives.begin(), derivatives.end(), std::back_inserter(options.files.derivatives),
               [](const std::string& path) { return !path.empty(); });
  checkComplete(options);
  return options;
}

Teuchos::ParameterList methodParameters(const Options& options, const Comm& comm) {
  auto parameters = options.xml.empty() ? Teuchos::ParameterList() : readXmlFile(options.xml, comm);
  if (!options.method.empty()) parameters.set("method", options.method);
  return parameters;
}

}  // namespace KForm::Details
