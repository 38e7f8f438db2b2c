#pragma once

// Starts MPI and Kokkos where the caller has not, and keeps the handles safe whatever ends first. Any thread
// may call these.

#include <mpi.h>

#include <functional>

#include "KForm.h"

namespace KForm::Details {

class Handle;

/// In which order the ranks make their calls on different handles.
enum class CallOrder {
  Any,  ///< As threads do. Under MPI_THREAD_MULTIPLE the ranks then meet before each call.
  Safe  ///< The same on all ranks, or the call does not communicate.
};

kform_solver createHandle(MPI_Comm comm);

/// Makes a call in this thread's turn. An error for a handle that does not exist, or whose libraries have
/// ended.
void useHandle(kform_solver solver, CallOrder order, const std::function<void(Handle&)>& call);

void destroyHandle(kform_solver solver);

/// A call that sees this should end soon, since the process waits for it.
bool isProcessEnding();

}  // namespace KForm::Details
