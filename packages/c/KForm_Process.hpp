#pragma once

// Starts MPI and Kokkos where the caller has not, and keeps the handles safe whatever ends first. Whoever
// calls these holds the lock.

#include <mpi.h>

#include <mutex>

#include "KForm.h"

namespace KForm::Details {

class Handle;

/// Teuchos's timers, MueLu's verbosity and Kokkos's scratch memory are shared by the whole process.
std::recursive_mutex& libraryLock();

kform_solver createHandle(MPI_Comm comm);

/// An error for a handle that does not exist, or whose libraries have ended.
Handle& handleOf(kform_solver solver);

void destroyHandle(kform_solver solver);

}  // namespace KForm::Details
