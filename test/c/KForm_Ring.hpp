#pragma once

// For the programs that test whole processes, and so cannot run under GoogleTest.

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <vector>

#include "KForm.h"

namespace KForm::Testing {

/// Otherwise the process ends with a status of 1.
inline void expect(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "Expected %s. KForm says: %s\n", what, kform_message());
  std::_Exit(1);
}

/// Each rank has so many edges of a ring.
constexpr int ringRows = 300;

/// Row i has the stencil at i - 1, i and i + 1, each multiplied by the stride.
inline void giveBand(MPI_Comm comm, const std::vector<double>& stencil, int stride,
                     const std::function<kform_status(const kform_csr*)>& give) {
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  std::vector<int> offsets = {0};
  std::vector<int> indices;
  std::vector<double> values;
  for (int row = rank * ringRows; row < (rank + 1) * ringRows; ++row) {
    for (int e = 0; e < static_cast<int>(stencil.size()); ++e)
      indices.push_back((row + e - 1 + ranks * ringRows) * stride % (ranks * ringRows));
    values.insert(values.end(), stencil.begin(), stencil.end());
    offsets.push_back(static_cast<int>(indices.size()));
  }
  const kform_csr csr = {
      ringRows, ringRows, offsets.back(), offsets.data(), indices.data(), values.data(), 32,
      32,       0,        nullptr,        nullptr};
  expect(give(&csr) == KFORM_SUCCESS, "a matrix to be taken");
}

inline void applyToRing(kform_solver solver) {
  std::vector<double> x(ringRows, 1);
  expect(kform_apply(solver, ringRows, x.data(), x.data()) == KFORM_SUCCESS && std::abs(6 * x[0] - 1) < 0.1,
         "a cycle");
}

/// The numbers of neighbouring nodes differ by the stride.
inline void setUpRing(kform_solver solver, MPI_Comm comm, int stride = 1) {
  const std::vector<double> ones(ringRows, 1);
  expect(kform_set_parameter(solver, "form degree", "1") == KFORM_SUCCESS &&
             kform_set_table(solver, "Nullspace", ringRows, 1, ones.data()) == KFORM_SUCCESS,
         "the inputs to be taken");
  giveBand(comm, {-1, 1}, stride, [&](const kform_csr* G) { return kform_set_matrix(solver, "D0", G); });
  giveBand(comm, {1, 4, 1}, 1, [&](const kform_csr* A) { return kform_setup(solver, A, nullptr); });
  applyToRing(solver);
}

inline kform_solver ringOn(MPI_Comm comm) {
  kform_solver solver = nullptr;
  expect(kform_create(comm, &solver) == KFORM_SUCCESS, "a handle");
  setUpRing(solver, comm);
  return solver;
}

}  // namespace KForm::Testing
