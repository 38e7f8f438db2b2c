// Ends handles, Kokkos, MPI and the process in the order of its arguments. A step that fails is a status
// of 1.

#include <malloc.h>

#include <Kokkos_Core.hpp>
#include <cstdio>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "KForm.h"

namespace {

void expect(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "Expected %s. KForm says: %s\n", what, kform_message());
  std::_Exit(1);
}

/// Sets up for the edges of a ring of nodes, on a communicator that is freed at once.
kform_solver usedHandle() {
  constexpr int size = 300;
  kform_solver solver = nullptr;
  expect(kform_create(MPI_COMM_WORLD, &solver) == KFORM_SUCCESS && kform_destroy(&solver) == KFORM_SUCCESS,
         "a handle");
  int rank = 0;
  int ranks = 0;
  MPI_Comm comm = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &comm);
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  expect(kform_create(comm, &solver) == KFORM_SUCCESS, "a handle");
  MPI_Comm_free(&comm);

  const auto band = [&](const std::vector<double>& stencil,
                        const std::function<kform_status(const kform_csr*)>& give) {
    std::vector<int> offsets = {0};
    std::vector<int> indices;
    std::vector<double> values;
    for (int row = rank * size; row < (rank + 1) * size; ++row) {
      for (int e = 0; e < static_cast<int>(stencil.size()); ++e)
        indices.push_back((row + e - 1 + ranks * size) % (ranks * size));
      values.insert(values.end(), stencil.begin(), stencil.end());
      offsets.push_back(static_cast<int>(indices.size()));
    }
    const kform_csr csr = {size, size, offsets.back(), offsets.data(), indices.data(), values.data(), 32,
                           32,   0,    nullptr,        nullptr};
    expect(give(&csr) == KFORM_SUCCESS, "a matrix to be taken");
  };
  std::vector<double> x(size, 1);
  expect(kform_set_parameter(solver, "form degree", "1") == KFORM_SUCCESS &&
             kform_set_table(solver, "Nullspace", size, 1, x.data()) == KFORM_SUCCESS,
         "the inputs to be taken");
  band({-1, 1}, [&](const kform_csr* G) { return kform_set_matrix(solver, "D0", G); });
  band({1, 4, 1}, [&](const kform_csr* A) { return kform_setup(solver, A, nullptr); });
  expect(kform_apply(solver, size, x.data(), x.data()) == KFORM_SUCCESS && std::abs(6 * x[0] - 1) < 0.1,
         "a cycle");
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

}  // namespace

int main(int argc, char** argv) try {
  kform_solver solver = nullptr;
  const std::map<std::string, std::function<void()>> steps = {
      {"start-mpi", [] { MPI_Init(nullptr, nullptr); }},
      {"start-kokkos", [] { Kokkos::initialize(); }},
      {"create", [&] { solver = usedHandle(); }},
      {"hold", [] { holder.solver = usedHandle(); }},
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
