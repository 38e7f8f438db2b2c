// MUMPS's real or complex symmetric LDL^T on one rank, for mumps_peer.py, which has started MPI. Each phase
// returns MUMPS's status, which is negative after an error.

#include <dmumps_c.h>
#include <mpi.h>
#include <zmumps_c.h>

#include <cstdint>
#include <initializer_list>
#include <variant>

using Mumps = std::variant<DMUMPS_STRUC_C, ZMUMPS_STRUC_C>;

namespace {

enum class Job : std::int8_t { End = -2, Begin = -1, Analyse = 1, Factorise = 2, Solve = 3 };

void call(DMUMPS_STRUC_C& mumps) { dmumps_c(&mumps); }
void call(ZMUMPS_STRUC_C& mumps) { zmumps_c(&mumps); }

template <class Instance>
int run(Instance& mumps, Job job) {
  mumps.job = static_cast<int>(job);
  call(mumps);
  return mumps.infog[0];
}

/// ICNTL of MUMPS's manual, which counts from 1.
template <class Instance>
MUMPS_INT& control(Instance& mumps, int number) {
  return mumps.icntl[number - 1];
}

template <class Action>
int with(Mumps* mumps, const Action& action) {
  if (auto* const real = std::get_if<DMUMPS_STRUC_C>(mumps)) return action(*real);
  return action(*std::get_if<ZMUMPS_STRUC_C>(mumps));
}

}  // namespace

extern "C" int beginMumps(Mumps** made, bool isComplex, bool isDefinite) {
  *made = isComplex ? new Mumps(ZMUMPS_STRUC_C{}) : new Mumps(DMUMPS_STRUC_C{});
  return with(*made, [&](auto& mumps) {
    mumps.comm_fortran = MPI_Comm_c2f(MPI_COMM_SELF);
    mumps.par = 1;  // The first rank works too.
    mumps.sym = isDefinite ? 1 : 2;
    const int status = run(mumps, Job::Begin);
    for (const int stream : {1, 2, 3, 4}) control(mumps, stream) = 0;
    control(mumps, 6) = 0;   // No matching, and
    control(mumps, 12) = 1;  // no pairs of pivots in the ordering: the diagonal is not small.
    return status;
  });
}

/// Takes one triangle of a matrix, whose indices count from 1 and whose arrays must stay. `ordering` is
/// ICNTL(7), and becomes the one that was used; for 1, `places` has each row's place in it. `operations`
/// becomes the predicted cost of the factors.
extern "C" int analyseByMumps(Mumps* handle, int size, std::int64_t entries, int* rows, int* columns,
                              void* values, int* ordering, int* places, double* operations) {
  return with(handle, [&](auto& mumps) {
    control(mumps, 7) = *ordering;
    mumps.perm_in = places;
    mumps.n = size;
    mumps.nnz = entries;
    mumps.irn = rows;
    mumps.jcn = columns;
    mumps.a = static_cast<decltype(mumps.a)>(values);
    const int status = run(mumps, Job::Analyse);
    *ordering = mumps.infog[6];
    *operations = mumps.rinfog[0];
    return status;
  });
}

/// Reads the values anew, from the array that the analysis was given.
extern "C" int factoriseByMumps(Mumps* handle) {
  return with(handle, [](auto& mumps) { return run(mumps, Job::Factorise); });
}

/// The columns of `x` turn from right sides into solutions.
extern "C" int solveByMumps(Mumps* handle, void* x, int columns) {
  return with(handle, [&](auto& mumps) {
    mumps.rhs = static_cast<decltype(mumps.rhs)>(x);
    mumps.nrhs = columns;
    mumps.lrhs = mumps.n;
    return run(mumps, Job::Solve);
  });
}

extern "C" int endMumps(Mumps* handle) {
  const int status = with(handle, [](auto& mumps) { return run(mumps, Job::End); });
  delete handle;
  return status;
}
