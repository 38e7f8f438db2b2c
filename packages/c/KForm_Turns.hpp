#pragma once

// Trilinos shares its timers, reference counts and scratch memory among all threads without protection. So
// one thread at a time works in it, and that is the thread's turn.

#include <mpi.h>

#include <chrono>

namespace KForm::Details {

/// A turn for the rest of the scope. Turns of one thread may nest. A fork by another thread waits for the
/// turn's end or its next Pause, and the child starts with no turn but those of the thread that forked.
class Turn {
 public:
  Turn();

  /// A turn on all ranks of a communicator at once. It begins only when all have come and all can have it,
  /// so no rank keeps its other threads out while it waits for one that is busy elsewhere. That takes two
  /// small collective calls, and needs MPI_THREAD_MULTIPLE.
  explicit Turn(MPI_Comm ranks);

  /// Gives up after that time.
  explicit Turn(std::chrono::seconds patience);

  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn();

  bool hasBegun() const { return hasBegun_; }

 private:
  void begin();

  bool hasBegun_ = false;
  bool wasWorking_ = false;
};

/// A scope within a turn in which Trilinos's shared state is whole, so that the process may fork. The
/// caller's own code runs in one, since it may wait for the thread that forks.
class Pause {
 public:
  Pause();
  Pause(const Pause&) = delete;
  Pause& operator=(const Pause&) = delete;
  ~Pause();

 private:
  bool wasWorking_;
};

}  // namespace KForm::Details
