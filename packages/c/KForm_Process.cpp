#include "c/KForm_Process.hpp"

#include <pthread.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/syscall.h>
#endif

#include <Teuchos_DefaultMpiComm.hpp>
#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <list>
#include <mutex>

#include "base/KForm_Text.hpp"
#include "c/KForm_Handle.hpp"
#include "c/KForm_KokkosRuntime.hpp"
#include "c/KForm_Launcher.hpp"
#include "c/KForm_Turns.hpp"

struct kform_solver_s {
  /// Where the ranks wait for each other before a call, one thread of each at a time.
  struct Meeting {
    MPI_Comm ranks = MPI_COMM_NULL;
    std::mutex door;
  };

  KForm::Details::HandleHead head;                 ///< It must be the first member.
  std::unique_ptr<KForm::Details::Handle> handle;  ///< Null once MPI or Kokkos has ended.
  std::shared_ptr<Meeting> meeting;                ///< Null unless threads may call on several ranks.
};

namespace KForm::Details {
namespace {

/// What this process has to do with MPI, or with Kokkos.
struct Runtime {
  bool isWatched = false;    ///< It runs, and will tell KForm when it ends.
  bool isOurs = false;       ///< KForm has started it in this process.
  bool isInherited = false;  ///< It ran before a fork, and its threads and connections are the parent's.
};

/// But for `isEnding`, it is used within turns.
struct Process {
  std::list<kform_solver_s> solvers;  // In the order of their creation, which is the same on all ranks.
  Runtime mpi;
  Runtime kokkos;
  std::atomic<bool> isEnding = false;
};

/// The exiting thread may go on calling, from the caller's exit handlers, until KForm ends Kokkos or MPI.
thread_local bool isSparedAtExit = false;

/// It is never destroyed, since the caller's static objects may hold handles.
Process& process() {
  static auto* const state = new Process;
  return *state;
}

/// A turn in which this thread can use Kokkos.
struct KokkosTurn {
  template <class... Arguments>
  explicit KokkosTurn(Arguments... arguments) : turn(arguments...) {}

  Turn turn;
  KokkosOnThisThread kokkos;
};

bool asked(int (*question)(int*)) {
  int answer = 0;
  question(&answer);
  return answer != 0;
}

int sizeOf(MPI_Comm comm) {
  int size = 0;
  MPI_Comm_size(comm, &size);
  return size;
}

void emptyAllHandles() {
  if (isProcessEnding()) return;
  const KokkosTurn turn;
  for (auto& solver : process().solvers) {
    solver.handle.reset();
    solver.meeting.reset();
  }
}

/// MPI_Finalize begins by deleting the attributes of MPI_COMM_SELF.
int beforeMpiEnds(MPI_Comm /*comm*/, int /*key*/, void* /*value*/, void* /*state*/) {
  emptyAllHandles();
  return MPI_SUCCESS;
}

void beforeKokkosEnds() {
  emptyAllHandles();
  KokkosOnThisThread::forget();
  process().kokkos = {};
}

/// Refuses all further calls, and ends one that another thread is making, whose static objects are about to
/// go. Returns whether none runs any more. One that waits for other ranks may never end. The handles are left
/// to the system, since the other ranks need not be ending.
bool endAllCalls() {
  constexpr std::chrono::seconds patience(10);
  process().isEnding = true;
  static const bool areOver = Turn(patience).hasBegun();
  return areOver;
}

bool isMainThread() {
#ifdef __linux__
  return syscall(SYS_gettid) == getpid();
#else
  return false;
#endif
}

/// Kokkos::finalize runs hooks that use static objects of Trilinos, which may have been made at any time. So
/// it must come before all static destructors, and only those of the exiting thread's own objects do. If the
/// main thread has none of these, or another thread exits, Kokkos is left running.
struct ExitWatch {
  ~ExitWatch() {
    if (!isMainThread() || !endAllCalls()) return;
    isSparedAtExit = !process().kokkos.isOurs;
    if (isSparedAtExit) return;
    const KokkosTurn turn;
    Kokkos::finalize();
  }
};

void watchThisThread() { thread_local const ExitWatch watch; }

/// A rank that exits with an error must not wait for the others in MPI_Finalize.
void atExit(int status, void* /*argument*/) {
  isSparedAtExit = false;
  if (endAllCalls() && process().mpi.isOurs && status == 0 && !asked(MPI_Finalized)) MPI_Finalize();
}

void inForkedChild() {
  Process& state = process();
  state.mpi.isInherited = asked(MPI_Initialized);
  state.kokkos.isInherited = Kokkos::is_initialized();
  state.mpi.isOurs = state.kokkos.isOurs = false;
}

/// The thread that loads the library is mostly the main one, which need not make any call.
[[maybe_unused]] const int watchesProcess =
    (watchThisThread(), pthread_atfork(nullptr, nullptr, inForkedChild));

void startKokkos() {
  Runtime& kokkos = process().kokkos;
  if (!Kokkos::is_initialized()) {
    if (!canKokkosStart())
      fail({Code::Usage}, "Kokkos has ended. Create all handles before Kokkos::finalize.");
    startKokkosQuietly();
    kokkos.isOurs = true;
  }
  if (!std::exchange(kokkos.isWatched, true)) Kokkos::push_finalize_hook(beforeKokkosEnds);
}

void initialiseMpi() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  process().mpi.isOurs = true;
}

void watchMpi() {
  if (std::exchange(process().mpi.isWatched, true)) return;
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, beforeMpiEnds, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
  MPI_Comm_free_keyval(&key);
#ifdef __GLIBC__
  on_exit(atExit, nullptr);
#else
  std::atexit([] { atExit(0, nullptr); });
#endif
}

void startMpi(MPI_Comm comm) {
  if (asked(MPI_Finalized)) fail({Code::Usage}, "MPI has ended. Create all handles before MPI_Finalize.");
  if (!asked(MPI_Initialized)) {
    std::optional<LoneEnvironment> environment;
    if (comm == MPI_COMM_SELF && !hasLauncher()) environment.emplace(false);
    initialiseMpi();
  }
  watchMpi();
}

/// An error where work on so many ranks would hang or crash.
void checkThisProcess(int ranks) {
  if (process().mpi.isInherited && ranks > 1)
    fail({Code::Usage},
         "This process is a fork of an MPI rank, and cannot reach the others. Use MPI_COMM_SELF in it.");
  if (process().kokkos.isInherited && (!runsOnHost || ExecutionSpace().concurrency() > 1)) {
    fail({Code::Usage},
         "This process was forked after Kokkos had started, and has none of its threads or devices. Fork "
         "before the first use of KForm, or start a new program, as Python's method \"spawn\" does.");
  }
  if (!KokkosOnThisThread::canRun())
    fail({Code::Usage},
         "This version of Kokkos is bound to the thread that started it. Create the first handle there.");
}

/// Whether several threads of each rank may be in collective calls at once.
bool needsMeetings(MPI_Comm comm) {
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  return level == MPI_THREAD_MULTIPLE && sizeOf(comm) > 1;
}

/// A copy, so that KForm's messages cannot meet the caller's. A single rank sends none, and may be a forked
/// process. There MPI would poll the parent's connections to make the copy, and take the parent's messages.
MPI_Comm ownCommunicator(MPI_Comm comm) {
  if (sizeOf(comm) == 1) return MPI_COMM_SELF;
  MPI_Comm copy = MPI_COMM_NULL;
  MPI_Comm_dup(comm, &copy);
  return copy;
}

kform_solver addHandle(MPI_Comm own) {
  const auto wrapper = own == MPI_COMM_SELF ? Teuchos::opaqueWrapper(own)
                                            : Teuchos::opaqueWrapper(own, Teuchos::details::safeCommFree);
  const CommPtr comm = Teuchos::rcp(new Teuchos::MpiComm<int>(wrapper));
  return &process().solvers.emplace_back(kform_solver_s{{}, std::make_unique<Handle>(comm), nullptr});
}

auto placeOf(kform_solver solver) {
  auto& solvers = process().solvers;
  const auto place =
      std::find_if(solvers.begin(), solvers.end(), [&](const auto& other) { return &other == solver; });
  if (place == solvers.end())
    fail({Code::Usage}, "The handle is null, destroyed or not KForm's. Give one that kform_create has made.");
  if (place->handle && place->handle->isBusy()) {
    fail({Code::Usage},
         "The handle is in the middle of another call. Do not use it from its own monitor, or in a process "
         "that was forked during that call.");
  }
  return place;
}

Handle& handleOf(kform_solver solver) {
  const auto& handle = placeOf(solver)->handle;
  if (!handle || isProcessEnding())
    fail({Code::Usage},
         "MPI or Kokkos has ended, so the handle can only be destroyed. Make this call before they end.");
  checkThisProcess(handle->comm().getSize());
  return *handle;
}

}  // namespace

bool isProcessEnding() { return process().isEnding && !isSparedAtExit; }

bool startMpiAlone() {
  // Without a turn, for which the caller might have to wait.
  if (asked(MPI_Initialized)) return false;
  const Turn turn;
  if (asked(MPI_Initialized)) return false;
  const LoneEnvironment environment(true);
  initialiseMpi();
  watchMpi();
  return true;
}

kform_solver createHandle(MPI_Comm comm) {
  if (comm == MPI_COMM_NULL)
    fail({Code::Usage}, "The communicator is MPI_COMM_NULL. Call KForm only on the ranks of one.");
  {
    const KokkosTurn turn;
    if (isProcessEnding()) fail({Code::Usage}, "The process is ending. Create all handles before it does.");
    watchThisThread();
    startMpi(comm);
    startKokkos();
    int isBetweenGroups = 0;
    MPI_Comm_test_inter(comm, &isBetweenGroups);
    if (isBetweenGroups != 0)
      fail({Code::Usage}, "The communicator joins two groups. Give that of the matrix's ranks.");
    checkThisProcess(sizeOf(comm));
    if (!needsMeetings(comm)) return addHandle(ownCommunicator(comm));
  }
  const auto meeting = std::make_shared<kform_solver_s::Meeting>();
  meeting->ranks = ownCommunicator(comm);
  const KokkosTurn turn(meeting->ranks);
  kform_solver solver = addHandle(meeting->ranks);
  solver->meeting = meeting;
  return solver;
}

void useHandle(kform_solver solver, CallOrder order, const std::function<void(Handle&)>& call) {
  std::shared_ptr<kform_solver_s::Meeting> meeting;
  {
    const KokkosTurn turn;
    Handle& handle = handleOf(solver);
    if (!solver->meeting || order == CallOrder::Safe) return handle.run(call);
    meeting = solver->meeting;
  }
  const std::lock_guard door(meeting->door);
  const KokkosTurn turn(meeting->ranks);
  handleOf(solver).run(call);
}

void destroyHandle(kform_solver solver) {
  if (isProcessEnding()) return;
  std::shared_ptr<kform_solver_s::Meeting> meeting;
  {
    const KokkosTurn turn;
    if (isProcessEnding()) return;
    const auto place = placeOf(solver);
    if (solver->handle && solver->handle->holdsFactors()) meeting = solver->meeting;
    if (!meeting) return static_cast<void>(process().solvers.erase(place));
  }
  const std::lock_guard door(meeting->door);
  const KokkosTurn turn(meeting->ranks);
  if (!isProcessEnding()) process().solvers.erase(placeOf(solver));
}

}  // namespace KForm::Details
