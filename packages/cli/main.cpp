#include <Teuchos_oblackholestream.hpp>
#include <Tpetra_Core.hpp>
#include <csignal>
#include <iostream>
#include <optional>

#include "base/KForm_Text.hpp"
#include "c/KForm_Launcher.hpp"
#include "cli/KForm_Commands.hpp"

namespace {

using namespace KForm::Details;

constexpr int badInput = 2;

int run(int argc, char** argv, const CommPtr& comm) {
  Teuchos::oblackholestream silence;
  const auto options = parseOptions(argc, argv, comm->getRank() == 0 ? std::cout : silence);
  if (!options) return 0;
  inputLimits() = options->limits;
  Console console(comm, options->json);
  const std::map<std::string, int (*)(const Options&, Console&)> commands = {
      {"solve", solveCommand}, {"check", checkCommand},       {"assemble", assembleCommand},
      {"hodge", hodgeCommand}, {"homology", homologyCommand}, {"coverage", coverageCommand},
      {"modes", modesCommand}};
  return commands.at(options->command)(*options, console);
}

/// A failure that the other ranks know nothing of. They would wait for this one for ever.
int abandon(const Comm& comm, const std::string& message) {
  std::cerr << "kform: " + message + "\n";
  if (comm.getSize() > 1) MPI_Abort(MPI_COMM_WORLD, badInput);
  return badInput;
}

}  // namespace

int main(int argc, char** argv) try {
  // A file that passes the size limit is then an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  // Kokkos must not see the arguments: it would answer --help itself.
  int none = 1;
  char** name = argv;
  std::optional<LoneEnvironment> environment;
  if (!hasLauncher()) environment.emplace(false);
  const Tpetra::ScopeGuard session(&none, &name);
  environment.reset();
  const CommPtr comm = Tpetra::getDefaultComm();
  try {
    return run(argc, argv, comm);
  } catch (const KForm::Error& error) {
    if (comm->getRank() == 0) std::cerr << text("kform: ", error.what(), "\n");
    comm->barrier();
    return badInput;
  } catch (const std::bad_alloc&) {
    return abandon(*comm, "The problem does not fit into memory. Make it smaller, or use more machines.");
  } catch (const std::exception& error) {
    return abandon(*comm, gistOf(error.what()));
  }
} catch (...) {
  std::fputs("kform: MPI or Kokkos cannot start. Check their installation.\n", stderr);
  return badInput;
}
