// Programs with threads and forks of their own, which call the C interface. The argument names one.

#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstring>
#include <future>
#include <map>
#include <string>
#include <thread>

#include "c/KForm_Ring.hpp"

namespace {

using namespace KForm::Testing;
using namespace std::chrono_literals;

int rank = 0;
int ranks = 1;

/// Returns two communicators of all ranks.
std::array<MPI_Comm, 2> startMpiForThreads() {
  int level = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &level);
  expect(level == MPI_THREAD_MULTIPLE, "an MPI for threads");
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  std::array<MPI_Comm, 2> comms = {};
  for (MPI_Comm& comm : comms) MPI_Comm_dup(MPI_COMM_WORLD, &comm);
  return comms;
}

kform_status solveRing(kform_solver solver) {
  const std::vector<double> b(ringRows, 6);
  std::vector<double> x(ringRows, 0);
  const kform_status status = kform_solve(solver, ringRows, b.data(), x.data(), nullptr);
  expect(status != KFORM_SUCCESS || std::abs(x.back() - 1) < 1e-6, "the solution");
  return status;
}

/// Neighbouring ranks begin with different threads, which then race.
void crossThreads() {
  const auto comms = startMpiForThreads();
  const auto work = [&](int thread) {
    std::this_thread::sleep_for((thread + rank) % 2 * 50ms);
    for (int round = 0; round < 3; ++round) {
      kform_solver solver = ringOn(comms.at(thread));
      for (int cycle = 0; cycle < 10; ++cycle) applyToRing(solver);
      expect(solveRing(solver) == KFORM_SUCCESS && kform_destroy(&solver) == KFORM_SUCCESS, "a solve");
    }
  };
  std::thread other(work, 1);
  work(0);
  other.join();
  MPI_Finalize();
}

/// The others come to a call only after a second thread of rank 0 has made one of its own. Setting a
/// monitor needs no other rank.
void waitForLateRanks() {
  const auto comms = startMpiForThreads();
  kform_solver shared = ringOn(comms[0]);
  std::thread second([&] {
    std::this_thread::sleep_for(100ms);
    if (rank == 0) ringOn(MPI_COMM_SELF);
    MPI_Barrier(comms[1]);
  });
  if (rank == 0) kform_set_monitor(shared, nullptr, nullptr);
  if (rank > 0) second.join();
  applyToRing(shared);
  if (rank == 0) second.join();
  MPI_Finalize();
}

/// The last rank cannot join a call until its second thread's monitor returns. That waits for many calls of
/// rank 0's second thread, which must not have to compete for each with the call that waits.
void waitForBusyRank() {
  auto comms = startMpiForThreads();
  kform_solver shared = ringOn(comms[0]);
  kform_solver own = ringOn(MPI_COMM_SELF);
  const auto waitForOthers = [](void* comm, int /*iteration*/, double /*residual*/) {
    MPI_Barrier(*static_cast<MPI_Comm*>(comm));
    return 1;
  };
  if (rank == ranks - 1) kform_set_monitor(own, waitForOthers, &comms[1]);
  std::thread second([&] {
    if (rank == ranks - 1) return expect(solveRing(own) == KFORM_INTERRUPTED, "the monitor to run");
    for (int call = 0; rank == 0 && call < 100; ++call) {
      std::this_thread::sleep_for(5ms);
      applyToRing(own);
    }
    MPI_Barrier(comms[1]);
  });
  std::this_thread::sleep_for(100ms);
  applyToRing(shared);
  second.join();
  MPI_Finalize();
}

/// The child works alone and exits as a program does. It cannot use the parent's other ranks.
void forkAndSolve(kform_solver ofAllRanks) {
  const pid_t child = fork();
  if (child == 0) {
    kform_solver solver = nullptr;
    if (kform_create(MPI_COMM_SELF, &solver) != KFORM_SUCCESS) {
      expect(KFORM_IS_SERIAL == 0 && std::strstr(kform_message(), "was forked after") != nullptr, "a handle");
      std::exit(0);
    }
    setUpRing(solver, MPI_COMM_SELF);
    expect(solveRing(ofAllRanks) == (ranks == 1 ? KFORM_SUCCESS : KFORM_BAD_INPUT),
           "no work with other ranks");
    std::exit(0);
  }
  int status = -1;
  expect(waitpid(child, &status, 0) == child && status == 0, "the child to end well");
}

/// While another thread sets up without end, and while its monitor waits for the fork.
void forkBesideThread() {
  kform_solver ofAllRanks = ringOn(MPI_COMM_WORLD);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  kform_solver solver = ringOn(MPI_COMM_SELF);
  std::atomic<bool> isDone = false;
  std::thread busy([&] {
    while (!isDone) setUpRing(solver, MPI_COMM_SELF);
  });
  for (int round = 0; round < 5; ++round) forkAndSolve(ofAllRanks);
  isDone = true;
  busy.join();

  const auto forkElsewhere = [](void* context, int /*iteration*/, double /*residual*/) {
    std::thread(forkAndSolve, static_cast<kform_solver>(context)).join();
    return 1;
  };
  kform_set_monitor(solver, forkElsewhere, ofAllRanks);
  expect(solveRing(solver) == KFORM_INTERRUPTED, "the monitor to run");
}

std::atomic<long> phases = 0;

/// It stands for Trilinos's static objects.
struct Witness {
  ~Witness() {
    const long before = phases;
    std::this_thread::sleep_for(100ms);
    expect(phases == before, "no work beside static destructors");
  }
};

void exitBesideThread() {
  std::promise<void> isSetUp;
  std::thread([&isSetUp] {
    kform_solver solver = ringOn(MPI_COMM_SELF);
    const auto count = [](void* /*context*/, int /*iteration*/, double /*residual*/) {
      ++phases;
      return 0;
    };
    kform_set_monitor(solver, count, nullptr);
    isSetUp.set_value();
    while (solveRing(solver) == KFORM_SUCCESS) continue;
  }).detach();
  isSetUp.get_future().wait();
  static const Witness witness;
  while (phases == 0) std::this_thread::yield();
}

/// The nodes are scattered over the ranks, so MueLu and Zoltan2 get to move them.
void printNothing() {
  MPI_Init(nullptr, nullptr);
  std::FILE* const output = std::tmpfile();
  const int errors = dup(STDERR_FILENO);
  dup2(fileno(output), STDOUT_FILENO);
  dup2(fileno(output), STDERR_FILENO);
  constexpr int stride = 301;
  kform_solver solver = nullptr;
  kform_create(MPI_COMM_WORLD, &solver);
  kform_set_parameter(solver, "derivatives: direction", "forward");
  setUpRing(solver, MPI_COMM_WORLD, stride);
  const kform_status status = solveRing(solver);
  std::fflush(nullptr);
  dup2(errors, STDERR_FILENO);
  expect(status == KFORM_SUCCESS && lseek(fileno(output), 0, SEEK_END) == 0, "a solve in silence");
  MPI_Finalize();
}

}  // namespace

int main(int /*argc*/, char** argv) try {
  const std::map<std::string, void (*)()> hosts = {
      {"crossed-threads", crossThreads},        {"late-ranks", waitForLateRanks},
      {"busy-rank", waitForBusyRank},           {"fork-beside-thread", forkBesideThread},
      {"exit-beside-thread", exitBesideThread}, {"silence", printNothing}};
  hosts.at(argv[1])();
  return 0;
} catch (...) {
  return 1;
}
