// Ends handles, Kokkos, MPI and the process in the order of its arguments. A step that fails is a status
// of 1.

#include <malloc.h>

#include <Kokkos_Core.hpp>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <map>
#include <string>

#include "c/KForm_Ring.hpp"

namespace {

using namespace KForm::Testing;

/// Sets up for the edges of a ring of nodes, on a communicator that is freed at once.
kform_solver usedHandle() {
  kform_solver solver = nullptr;
  expect(kform_create(MPI_COMM_WORLD, &solver) == KFORM_SUCCESS && kform_destroy(&solver) == KFORM_SUCCESS,
         "a handle");
  MPI_Comm comm = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &comm);
  expect(kform_create(comm, &solver) == KFORM_SUCCESS, "a handle");
  MPI_Comm_free(&comm);
  setUpRing(solver, MPI_COMM_WORLD);
  return solver;
}

void leakNothing() {
  const auto bytesAfter = [](int rounds) {
    for (int round = 0; round < rounds; ++round) {
      kform_solver solver = usedHandle();
      kform_destroy(&solver);
    }
    return static_cast<long long>(mallinfo2().uordblks + mallinfo2().hblkhd);
  };
  constexpr int rounds = 1000;
  constexpr int smallestBlock = 16;
  const long long before = bytesAfter(50);
  const long long growth = bytesAfter(rounds) - before;
  std::printf("The heap has grown by %lld bytes in %d rounds.\n", growth, rounds);
  expect(growth < smallestBlock * rounds, "no leak");
}

/// It is made before KForm's static objects, and so goes after them.
struct Holder {
  kform_solver solver = nullptr;
  ~Holder() { expect(kform_destroy(&solver) == KFORM_SUCCESS, "a static handle to go"); }
} holder;

void useHeldHandleAndEnd() {
  const kform_summary* summary = nullptr;
  expect(kform_get_summary(holder.solver, &summary) == KFORM_SUCCESS, "a handle to last until Kokkos ends");
  Kokkos::finalize();
}

bool isPoolFull = false;

/// As Belos's pool of vectors: a static object that is made late, and that a hook of Kokkos empties.
struct Pool {
  Pool() {
    isPoolFull = true;
    Kokkos::push_finalize_hook([] { isPoolFull = false; });
  }
  ~Pool() { expect(!isPoolFull, "Kokkos to end before static objects go"); }
};

}  // namespace

int main(int argc, char** argv) try {
  kform_solver solver = nullptr;
  const std::map<std::string, std::function<void()>> steps = {
      {"start-mpi", [] { MPI_Init(nullptr, nullptr); }},
      {"start-kokkos", [] { Kokkos::initialize(); }},
      {"create", [&] { solver = usedHandle(); }},
      {"hold", [] { holder.solver = usedHandle(); }},
      {"use-at-exit", [] { std::atexit(useHeldHandleAndEnd); }},
      {"pool", [] { static const Pool pool; }},
      {"destroy", [&] { expect(kform_destroy(&solver) == KFORM_SUCCESS, "the handle to go"); }},
      {"refuse",
       [&] { expect(kform_set_parameter(solver, "max levels", "2") == KFORM_BAD_INPUT, "a refusal"); }},
      {"end-mpi", [] { MPI_Finalize(); }},
      {"end-kokkos", [] { Kokkos::finalize(); }},
      {"rounds", leakNothing}};
  for (int i = 1; i < argc; ++i) steps.at(argv[i])();
  return 0;
} catch (...) {
  return 1;
}
