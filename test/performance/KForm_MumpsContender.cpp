// MUMPS's complex symmetric LDL^T on one rank, for wave_worker.py, which has started MPI.

#include <mpi.h>
#include <zmumps_c.h>

#include <cstdint>
#include <initializer_list>

namespace {

enum class Job : std::int8_t { End = -2, Begin = -1, Analyse = 1, Factorise = 2, Solve = 3 };

/// Returns the status, which is negative after an error.
int run(ZMUMPS_STRUC_C& mumps, Job job) {
  mumps.job = static_cast<int>(job);
  zmumps_c(&mumps);
  return mumps.infog[0];
}

/// ICNTL of MUMPS's manual, which counts from 1.
MUMPS_INT& control(ZMUMPS_STRUC_C& mumps, int number) { return mumps.icntl[number - 1]; }

}  // namespace

/// Analyses one triangle of a matrix, whose indices count from 1, and returns MUMPS's status. `ordering` is
/// ICNTL(7), and becomes the one that was used; for 1, `places` has each row's place in it. `operations`
/// becomes the predicted cost of the factors. Unless `x` is null, it turns from the right side into the
/// solution.
extern "C" int solveByMumps(int size, std::int64_t entries, int* rows, int* columns, ZMUMPS_COMPLEX* values,
                            int* ordering, int* places, double* operations, ZMUMPS_COMPLEX* x) {
  ZMUMPS_STRUC_C mumps{};
  mumps.comm_fortran = MPI_Comm_c2f(MPI_COMM_SELF);
  mumps.par = 1;  // The first rank works too.
  mumps.sym = 2;  // Symmetric, and not definite.
  if (const int status = run(mumps, Job::Begin); status < 0) return status;
  for (const int stream : {1, 2, 3, 4}) control(mumps, stream) = 0;
  control(mumps, 6) = 0;   // No matching, and
  control(mumps, 12) = 1;  // no pairs of pivots in the ordering: the diagonal is not small.
  control(mumps, 7) = *ordering;
  mumps.perm_in = places;
  mumps.n = size;
  mumps.nnz = entries;
  mumps.irn = rows;
  mumps.jcn = columns;
  mumps.a = values;
  mumps.rhs = x;
  int status = run(mumps, Job::Analyse);
  *ordering = mumps.infog[6];
  *operations = mumps.rinfog[0];
  for (const Job job : {Job::Factorise, Job::Solve}) {
    if (x != nullptr && status >= 0) status = run(mumps, job);
  }
  run(mumps, Job::End);
  return status;
}
