#include "c/KForm_Process.hpp"

#include <unistd.h>

#include <Teuchos_DefaultMpiComm.hpp>
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <list>
#include <set>

#include "base/KForm_Text.hpp"
#include "c/KForm_Handle.hpp"

struct kform_solver_s {
  KForm::Details::HandleHead head;                 ///< It must be the first member.
  std::unique_ptr<KForm::Details::Handle> handle;  ///< Null once MPI or Kokkos has ended.
};

namespace KForm::Details {
namespace {

struct Process {
  std::recursive_mutex lock;
  std::list<kform_solver_s> solvers;  // In the order of their creation, which is the same on all ranks.
  bool hasStartedMpi = false;
  bool hasStartedKokkos = false;
  bool watchesMpi = false;
  bool watchesKokkos = false;
  bool watchesExit = false;
  bool isExiting = false;
};

/// It is never destroyed, since the caller's static objects may hold handles.
Process& process() {
  static auto* const state = new Process;
  return *state;
}

bool asked(int (*question)(int*)) {
  int answer = 0;
  question(&answer);
  return answer != 0;
}

void emptyAllHandles() {
  const std::lock_guard lock(process().lock);
  if (process().isExiting) return;
  for (auto& solver : process().solvers) solver.handle.reset();
}

/// MPI_Finalize begins by deleting the attributes of MPI_COMM_SELF.
int beforeMpiEnds(MPI_Comm /*comm*/, int /*key*/, void* /*value*/, void* /*state*/) {
  emptyAllHandles();
  return MPI_SUCCESS;
}

void beforeKokkosEnds() {
  emptyAllHandles();
  process().watchesKokkos = process().hasStartedKokkos = false;
}

/// Some of Trilinos's static objects have gone by now, so the remaining handles are left to the system. A
/// rank that exits with an error must not wait for the others in MPI_Finalize.
void beforeExit(int status, void* /*argument*/) {
  Process& state = process();
  const std::unique_lock lock(state.lock, std::try_to_lock);
  if (!lock) return;
  state.isExiting = true;
  if (state.hasStartedKokkos) Kokkos::finalize();
  if (state.hasStartedMpi && status == 0 && !asked(MPI_Finalized)) MPI_Finalize();
}

void watchExit() {
  if (std::exchange(process().watchesExit, true)) return;
#ifdef __GLIBC__
  on_exit(beforeExit, nullptr);
#else
  std::atexit([] { beforeExit(0, nullptr); });
#endif
}

void startKokkos() {
  if (!Kokkos::is_initialized()) {
    if (!canKokkosStart()) fail("Kokkos has ended. Create all handles before Kokkos::finalize.");
    Kokkos::initialize();
    process().hasStartedKokkos = true;
  }
  if (!std::exchange(process().watchesKokkos, true)) Kokkos::push_finalize_hook(beforeKokkosEnds);
}

void initialiseMpi() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
}

std::set<std::string> namesInEnvironment() {
  std::set<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) names.emplace(*entry, std::strcspn(*entry, "="));
  return names;
}

/// For a process that no launcher has started. Open MPI would take a third of a second to start a daemon and
/// look for networks, and would leave variables behind that break an mpiexec in a child process.
void initialiseMpiAlone() {
  const auto before = namesInEnvironment();
  for (const char* name : {"PMIX_RANK", "PMI_RANK", "OMPI_COMM_WORLD_RANK", "SLURM_PROCID"}) {
    if (before.count(name) > 0) return initialiseMpi();
  }
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // Of several processes, one that ends would remove their common folder under one that starts.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  initialiseMpi();
  for (const auto& name : namesInEnvironment()) {
    if (before.count(name) == 0) unsetenv(name.c_str());
  }
}

void startMpi(MPI_Comm comm) {
  if (asked(MPI_Finalized)) fail("MPI has ended. Create all handles before MPI_Finalize.");
  if (!asked(MPI_Initialized)) {
    comm == MPI_COMM_SELF ? initialiseMpiAlone() : initialiseMpi();
    process().hasStartedMpi = true;
  }
  if (std::exchange(process().watchesMpi, true)) return;
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, beforeMpiEnds, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
  MPI_Comm_free_keyval(&key);
}

/// A copy, so that KForm's messages cannot meet the caller's.
CommPtr ownCommunicator(MPI_Comm comm) {
  int isBetweenGroups = 0;
  MPI_Comm_test_inter(comm, &isBetweenGroups);
  if (isBetweenGroups != 0) fail("The communicator joins two groups. Give that of the matrix's ranks.");
  MPI_Comm copy = MPI_COMM_NULL;
  MPI_Comm_dup(comm, &copy);
  return Teuchos::rcp(
      new Teuchos::MpiComm<int>(Teuchos::opaqueWrapper(copy, Teuchos::details::safeCommFree)));
}

auto placeOf(kform_solver solver) {
  auto& solvers = process().solvers;
  const auto place =
      std::find_if(solvers.begin(), solvers.end(), [&](const auto& other) { return &other == solver; });
  if (place == solvers.end())
    fail("The handle is null, destroyed or not KForm's. Give one that kform_create has made.");
  if (place->handle && place->handle->isBusy())
    fail("The handle is in the middle of another call. Do not use it from its own monitor.");
  return place;
}

}  // namespace

std::recursive_mutex& libraryLock() { return process().lock; }

kform_solver createHandle(MPI_Comm comm) {
  if (process().isExiting) fail("The process is ending. Create all handles before it does.");
  if (comm == MPI_COMM_NULL) fail("The communicator is MPI_COMM_NULL. Call KForm only on the ranks of one.");
  startMpi(comm);
  startKokkos();
  watchExit();
  return &process().solvers.emplace_back(kform_solver_s{{}, std::make_unique<Handle>(ownCommunicator(comm))});
}

Handle& handleOf(kform_solver solver) {
  const auto& handle = placeOf(solver)->handle;
  if (!handle || process().isExiting)
    fail("MPI or Kokkos has ended, so the handle can only be destroyed. Make this call before they end.");
  return *handle;
}

void destroyHandle(kform_solver solver) {
  if (!process().isExiting) process().solvers.erase(placeOf(solver));
}

}  // namespace KForm::Details
