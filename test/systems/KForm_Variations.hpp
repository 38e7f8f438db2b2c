#pragma once

// A system written down in other ways, as other codes do.

#include <iostream>
#include <numeric>

#include "base/KForm_Text.hpp"
#include "mesh/KForm_Gallery.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

inline const Mesh& tetrahedra() {
  static const Mesh mesh = loadMesh("conductor:14");
  return mesh;
}

/// Only the derivatives that the default method needs, as a user would give them.
inline HostProblem problemOf(const Mesh& mesh, const MeshSystem& system = {}) {
  HostProblem problem = meshProblem(mesh, system);
  problem.derivatives.resize(problem.degree.value_or(0));
  return problem;
}

/// Applies value = change(row, column, value) to each stored entry.
inline HostMatrix changed(HostMatrix A, const std::function<double(int, int, double)>& change) {
  for (int i = 0; i < A.rows; ++i) {
    for (auto e = A.offsets[i]; e < A.offsets[i + 1]; ++e) A.values[e] = change(i, A.indices[e], A.values[e]);
  }
  return A;
}

inline std::vector<bool> constrainedIn(const HostMatrix& A) {
  std::vector<bool> isConstrained(A.rows);
  for (int i = 0; i < A.rows; ++i) isConstrained[i] = A.offsets[i + 1] - A.offsets[i] == 1;
  return isConstrained;
}

/// The identity without the marked rows.
inline HostMatrix without(const std::vector<bool>& marked) {
  HostMatrix keep;
  keep.columns = static_cast<int>(marked.size());
  for (int i = 0; i < keep.columns; ++i) {
    if (marked[i]) continue;
    keep.append(i, 1);
    keep.endRow();
  }
  return keep;
}

/// The problem in the unknowns Q x, for a Q that selects, permutes or scales.
inline HostProblem transformed(HostProblem problem, const HostMatrix& Q, const HostMatrix& inverse) {
  problem.A = product(transposed(inverse), product(problem.A, inverse));
  problem.derivatives.back() = product(Q, problem.derivatives.back());
  return problem;
}

inline HostMatrix shuffledSigns(int size, unsigned seed, bool permutes, bool flips) {
  std::mt19937 generator(seed);
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  if (permutes) std::shuffle(order.begin(), order.end(), generator);
  std::vector<Triplet> entries(size);
  for (int i = 0; i < size; ++i) entries[i] = {i, order[i], flips && generator() % 2 == 0 ? -1.0 : 1.0};
  return fromTriplets(size, size, entries);
}

inline void expectSolved(const std::string& shape, const HostProblem& problem,
                         const CommPtr& comm = world()) {
  SCOPED_TRACE(shape);
  const Solution solution = solved(problem, defaultRightSide(problem), {}, {}, comm);
  EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
  EXPECT_LE(solution.residual, 1e-8);
}

/// With coordinates and without.
inline void expectSolvedEitherWay(const std::string& shape, HostProblem problem,
                                  const CommPtr& comm = world()) {
  expectSolved(shape, problem, comm);
  problem.coordinates = {};
  expectSolved(shape + ", without coordinates", problem, comm);
}

}  // namespace KForm::Testing
