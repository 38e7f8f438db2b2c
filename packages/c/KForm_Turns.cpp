#include "c/KForm_Turns.hpp"

#include <pthread.h>

#include <mutex>
#include <new>
#include <random>
#include <thread>
#include <utility>

namespace KForm::Details {
namespace {

struct Locks {
  std::timed_mutex turn;
  std::mutex work;   ///< Held within a turn, but for its pauses, and by a thread that forks.
  std::mutex queue;  ///< Held by whoever waits for `work`, so that it is not overtaken at the end of a pause.
};

/// They are never destroyed, since the caller's static objects may hold handles.
Locks& locks() {
  static auto* const all = new Locks;
  return *all;
}

thread_local int nestedTurns = 0;
thread_local bool isWorking = false;

void waitForWork() {
  const std::lock_guard place(locks().queue);
  locks().work.lock();
}

/// Returns whether the thread was working before.
bool setWorking(bool works) {
  if (works && !isWorking) waitForWork();
  if (!works && isWorking) locks().work.unlock();
  return std::exchange(isWorking, works);
}

bool tryTurn(std::chrono::microseconds patience) {
  return nestedTurns > 0 || locks().turn.try_lock_for(patience);
}

void leaveTurn() {
  if (nestedTurns == 0) locks().turn.unlock();
}

void waitUntilTurnIsFree() {
  if (nestedTurns == 0) locks().turn.lock();
  leaveTurn();
}

void beforeFork() {
  if (!isWorking) waitForWork();
}

void afterForkInParent() {
  if (!isWorking) locks().work.unlock();
}

/// The other threads do not exist here, and would never release what they hold.
void afterForkInChild() {
  new (&locks()) Locks;
  if (nestedTurns > 0) locks().turn.lock();
  if (isWorking) locks().work.lock();
}

[[maybe_unused]] const int watchesForks = pthread_atfork(beforeFork, afterForkInParent, afterForkInChild);

}  // namespace

Turn::Turn() {
  if (nestedTurns == 0) locks().turn.lock();
  begin();
}

Turn::Turn(MPI_Comm ranks) {
  using namespace std::chrono;
  constexpr milliseconds moment(1);
  std::minstd_rand random(steady_clock::now().time_since_epoch().count());
  // Two calls may each have got the turn on some of the ranks. The one with less patience then makes way.
  for (microseconds patience = moment;; patience += microseconds(random() % patience.count())) {
    // A rank whose other thread is in a call waits here, where it keeps no turn from anyone.
    waitUntilTurnIsFree();
    MPI_Barrier(ranks);
    const int hasTurn = tryTurn(patience) ? 1 : 0;
    int allHaveIt = 0;
    MPI_Allreduce(&hasTurn, &allHaveIt, 1, MPI_INT, MPI_MIN, ranks);
    if (allHaveIt != 0) break;
    if (hasTurn != 0) leaveTurn();
    std::this_thread::sleep_for(moment);
  }
  begin();
}

Turn::Turn(std::chrono::seconds patience) {
  if (tryTurn(patience)) begin();
}

void Turn::begin() {
  hasBegun_ = true;
  ++nestedTurns;
  wasWorking_ = setWorking(true);
}

Turn::~Turn() {
  if (!hasBegun_) return;
  setWorking(wasWorking_);
  --nestedTurns;
  leaveTurn();
}

Pause::Pause() : wasWorking_(setWorking(false)) {}

Pause::~Pause() { setWorking(wasWorking_); }

}  // namespace KForm::Details
