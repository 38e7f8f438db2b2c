#include <gtest/gtest.h>

#include "preconditioners/KForm_Builder.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "smoothing/patch/KForm_VertexPatches.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

/// Two layers of a grid of n by n cubes, without an essential boundary.
HostProblem slabOf(int n, const char* system) {
  Mesh mesh = loadMesh(text("tet:", n));
  const Cells all = std::exchange(mesh.cells, {});
  mesh.facets = {};
  for (int c = 0; c < 2 * 6 * n * n; ++c) mesh.cells.add(all.shapes[c], all.corners(c), 0);
  dropUnusedPoints(mesh);
  return problemOf(mesh, {"", system, {}, {}, {"none"}});
}

std::vector<bool> isOnFloor(const HostProblem& problem) {
  Table heights(problem.coordinates.rows, 1);
  for (int j = 0; j < heights.rows; ++j) heights(j, 0) = problem.coordinates(j, 2);
  if (problem.degree == 1)
    heights = product(changed(problem.derivatives[0], [](int, int, double) { return 1.0; }), heights);
  std::vector<bool> flags(heights.rows);
  for (int i = 0; i < heights.rows; ++i) flags[i] = heights(i, 0) == 0;
  return flags;
}

/// The floor's nodes become one, and its edges vanish.
HostProblem withElectrode(HostProblem problem) {
  const int nodes = problem.coordinates.rows;
  int floor = 0;
  while (problem.coordinates(floor, 2) == 0) ++floor;
  std::vector<Triplet> ones(nodes);
  for (int j = 0; j < nodes; ++j) ones[j] = {j, std::max(0, j - floor + 1), 1};
  const HostMatrix merge = fromTriplets(nodes, nodes - floor + 1, ones);
  const HostMatrix kept = problem.degree == 0 ? transposed(merge) : without(isOnFloor(problem));
  problem.A = product(kept, product(problem.A, transposed(kept)));
  if (problem.degree == 1) problem.derivatives[0] = product(kept, product(problem.derivatives[0], merge));
  problem.coordinates =
      product(changed(transposed(merge), [=](int j, int, double) { return j == 0 ? 1.0 / floor : 1; }),
              problem.coordinates);
  return problem;
}

/// The first unknown of the floor is tied to all the others there.
HostProblem withPort(HostProblem problem) {
  const auto isTied = isOnFloor(problem);
  std::vector<Triplet> ties;
  for (int i = 1; i < problem.A.rows; ++i) {
    if (isTied[i]) ties.insert(ties.end(), {{0, 0, 1e-3}, {0, i, -1e-3}, {i, 0, -1e-3}, {i, i, 1e-3}});
  }
  problem.A = sum(problem.A, fromTriplets(problem.A.rows, problem.A.rows, ties));
  return problem;
}

double complexityOf(const HostProblem& problem, const char* method) {
  const Solution solution =
      solved(problem, randomRightSide(problem), Teuchos::ParameterList().set("method", method));
  EXPECT_TRUE(solution.outcome.converged) << solution.outcome.message;
  return solution.summary.operatorComplexity;
}

}  // namespace

TEST(DenseRows, DoNotFillTheCoarseLevels) {
  for (const auto& [system, n] : {std::pair("curl-curl", 24), {"div-grad", 40}}) {
    const HostProblem plain = slabOf(n, system);
    for (const char* method : {"auto", "csa", "ksa"}) {
      const double most = 1.3 * complexityOf(plain, method);
      EXPECT_LE(complexityOf(withElectrode(plain), method), most) << system << method;
      EXPECT_LE(complexityOf(withPort(plain), method), most) << system << method;
    }
  }
}

TEST(DenseRows, MakeNoPatch) {
  const HostProblem problem = withElectrode(slabOf(16, "curl-curl"));
  const Problem spread = distribute(problem, world());
  const Input input = inputOf(spread.A, checkedSettings(spread.parameters()));
  EXPECT_LE(Kernels::longestRow(transpose(vertexPatches(*input.system, *input.cochains)).local), 15);
  Teuchos::ParameterList patches;
  patches.sublist("Factories").sublist("fine smoother").set("factory", "KFormPatchSmoother");
  EXPECT_TRUE(solves(problem, patches));
}

}  // namespace KForm::Testing
