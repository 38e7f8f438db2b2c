#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_Gallery.hpp"
#include "mesh/KForm_TestMeshes.hpp"

namespace KForm::Testing {

TEST(Assembly, StiffnessIsTheMassOfTheDerivative) {
  for (const auto& name : gridNames) {
    const Mesh mesh = shuffled(warped(loadMesh(name + ":2")), 1);
    const Topology topology(mesh);
    for (int k = 0; k < mesh.dimension; ++k) {
      const HostMatrix D = topology.derivative(k);
      const Table stiffness =
          dense(assembleForms(topology, k, std::vector<Material>(mesh.groups.size(), {1, 0})));
      EXPECT_TRUE(
          areClose(stiffness, dense(product(transposed(D), product(massMatrix(topology, k + 1), D))), 1e-13))
          << name << k;
      EXPECT_TRUE(areClose(stiffness, flipped(stiffness), 0));
    }
  }
}

TEST(Assembly, MassMatricesOfTheUnitSquareAreTheKnownOnes) {
  const Mesh mesh = loadMesh("quad:1");
  const Topology topology(mesh);
  const double a = 1.0 / 3;
  const double b = 1.0 / 6;
  EXPECT_TRUE(areClose(dense(massMatrix(topology, 1)),
                       tableOf({{a, 0, 0, b}, {0, a, b, 0}, {0, b, a, 0}, {b, 0, 0, a}}), 1e-14));
  EXPECT_NEAR(dense(massMatrix(topology, 0))(0, 3), 1.0 / 36, 1e-15);
  EXPECT_NEAR(dense(massMatrix(topology, 2))(0, 0), 1, 1e-15);
}

TEST(Assembly, ASurfaceInSpaceHasTheMatricesOfItsFlatCopy) {
  const Mesh flat = warped(loadMesh("quad:3"));
  Mesh tilted = flat;
  for (Point& point : tilted.points) point = {{0.6 * point[0], point[1], 0.8 * point[0]}};
  const HostProblem problem = meshProblem(tilted, {});
  EXPECT_EQ(problem.coordinates.columns, 3);
  EXPECT_TRUE(areClose(dense(problem.A), dense(meshProblem(flat, {}).A), 1e-13));
}

TEST(Assembly, ConstrainsExactlyTheUnknownsOnTheChosenSides) {
  const auto constrainedCount = [](const std::string& system, const std::vector<std::string>& sides) {
    const HostMatrix A = meshProblem({"hex:3", system, {}, {}, sides}).A;
    int count = 0;
    for (int i = 0; i < A.rows; ++i) count += A.offsets[i + 1] - A.offsets[i] == 1 ? 1 : 0;
    return count;
  };
  EXPECT_EQ(constrainedCount("div-grad", {}), 64 - 8);
  EXPECT_EQ(constrainedCount("curl-curl", {"1"}), 24);
  EXPECT_EQ(constrainedCount("curl-curl", {"none"}), 0);
  EXPECT_EQ(constrainedCount("grad-div", {"1", "6"}), 18);
}

TEST(Assembly, RefusesAFlatCell) {
  Mesh mesh = loadMesh("tet:1");
  for (Point& point : mesh.points) point[2] = 0;
  EXPECT_TRUE(refuses([&] { meshProblem(mesh, {}); }, {"flat cell"}));
}

}  // namespace KForm::Testing
