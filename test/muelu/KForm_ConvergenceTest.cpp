#include "io/KForm_MatrixFiles.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

using ExternalSystems = WithExternalData;

TEST(Convergence, CurlCurlOnTetrahedraNeedsNoFlagWhereTheMassVanishes) {
  const Mesh mesh = loadMesh("conductor:12");
  for (const char* mass : {"1", "air=0", "conductor=0", "0"}) {
    for (const char* boundary : {"all", "none"}) {
      EXPECT_TRUE(solves(meshProblem(mesh, {"", "curl-curl", {}, {mass}, {boundary}}))) << mass << boundary;
    }
  }
}

TEST(Convergence, CurlCurlWithJumps) {
  const Mesh mesh = loadMesh("conductor:12");
  for (const char* stiffness : {"air=1e3", "conductor=1e3"}) {
    for (const char* mass : {"air=1e6", "conductor=1e6", "air=1e-6"}) {
      EXPECT_TRUE(solves(meshProblem(mesh, {"", "curl-curl", {stiffness}, {mass}}))) << stiffness << mass;
    }
  }
}

TEST(Convergence, OtherCellsAndDegrees) {
  for (const char* mesh : {"hex:15", "quad:70", "tri:60"}) EXPECT_TRUE(solves(meshProblem({mesh}))) << mesh;
  for (const char* mass : {"1", "air=0", "0"}) {
    EXPECT_TRUE(solves(meshProblem({"conductor:10", "grad-div", {}, {mass}}))) << mass;
  }
  EXPECT_TRUE(solves(meshProblem({"conductor:11", "div-grad", {}, {}, {}, 1})));
  EXPECT_TRUE(solves(meshProblem({"quad:100", "div-grad", {}, {"0"}, {"none"}})));
}

TEST(Convergence, SystemsWithFewerCellsThanRanksOrOnlyConstrainedRows) {
  for (const char* system : {"curl-curl", "grad-div", "div-grad"}) {
    for (const char* mesh : {"quad:1", "hex:1", "tet:2"})
      EXPECT_TRUE(solves(meshProblem({mesh, system}))) << mesh << system;
    EXPECT_TRUE(solves(meshProblem({"hex:1", system}), Teuchos::ParameterList().set("coarse: max size", 1)));
  }
}

TEST_F(ExternalSystems, HypresAmsTest) {
  const std::string stem = external("hypre-ams/mfem.");
  const HostProblem host = readProblem({{stem + "A"}, {stem + "G"}, {stem + "x", stem + "y", stem + "z"}});
  const Table b = readTable(stem + "b", host.A.rows);
  const Solution solution = solved(host, b, {}, {"cg", 1e-6});
  EXPECT_LE(solution.residual, 1e-6);
  EXPECT_TRUE(solution.outcome.converged);

  const Solution floor = solved(host, b, {}, {"cg", 1e-12});
  EXPECT_EQ(floor.outcome.reason, "rounding");
  EXPECT_LE(floor.residual, 1e-7);
  EXPECT_LE(floor.outcome.iterations, 100);
}

TEST_F(ExternalSystems, MueLusMaxwellTest) {
  const std::string folder = external("muelu-maxwell/");
  EXPECT_TRUE(solves(
      readProblem({{folder + "S.mat", folder + "M1.mat"}, {folder + "D0.mat"}, {folder + "coords.mat"}})));
}

}  // namespace KForm::Testing
