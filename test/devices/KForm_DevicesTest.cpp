#include <gtest/gtest.h>

#include "support/KForm_DirectSolve.hpp"
#include "support/KForm_MixedMeshes.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

/// The unit cube's grid with the two layers of cells around y = 1/2 squeezed to the given thickness.
Mesh withThinLayers(const std::string& grid, int n, double thickness) {
  Mesh mesh = loadMesh(text(grid, n));
  for (Point& point : mesh.points) {
    const double layers = std::round((point[1] - 0.5) * n);
    point[1] = std::abs(layers) <= 1 ? layers * thickness : (layers - std::copysign(1.0, layers)) / n;
  }
  return mesh;
}

/// The grid without small cubes, whose walls are essential boundaries.
Mesh withCavities(int n) {
  Mesh mesh = loadMesh(text("tet:", n));
  const Cells all = std::exchange(mesh.cells, {});
  for (int c = 0; c < all.size(); ++c) {
    const Point corner = n * mesh.points[all.corners(c)[0]];
    const auto isInCube = [&](int axis) { return std::lround(corner[axis]) % 4 == 2; };
    if (!isInCube(0) || !isInCube(1) || !isInCube(2)) mesh.cells.add(all.shapes[c], all.corners(c), 0);
  }
  return mesh;
}

Teuchos::ParameterList thinCells(const char* choice) {
  return Teuchos::ParameterList().set("smoother: thin cells", choice);
}

int iterationsOf(const HostProblem& problem, const Teuchos::ParameterList& parameters = {}) {
  const Outcome outcome = solved(problem, defaultRightSide(problem), parameters).outcome;
  EXPECT_TRUE(outcome.converged) << outcome.message;
  return outcome.iterations;
}

}  // namespace

TEST(Devices, SolveWithTheirSourcesAndTheDefaults) {
  for (const char* device : {"magnet:12", "plate:16", "waveguide:8", "board:30"})
    EXPECT_TRUE(solves(meshProblem({device}))) << device;
}

TEST(Devices, GiveTheFieldOfADirectSolve) {
  for (const char* device : {"waveguide:4", "board:6"}) {
    const HostProblem problem = meshProblem({device});
    const Table b = defaultRightSide(problem);
    EXPECT_LE(relativeError(solved(problem, b).x, solvedDirectly(problem, b).x), 1e-5) << device;
  }
}

// The gap alone lets mu_0 N I area / gap through, and the fringes add to that as the iron takes from it.
TEST(Devices, TheMagnetHasTheInductanceOfItsGap) {
  const HostProblem problem = meshProblem({"magnet:12"});
  const double twiceTheEnergy = innerProduct(solved(problem, problem.source).x, problem.source);
  const double ofGap = 4e-7 * M_PI * 500 * 500 * 0.025 * 0.025 / 5e-4;
  EXPECT_NEAR(twiceTheEnergy / ofGap, 1, 0.2);
}

TEST(Devices, TheAntennaGivesTheFieldOfADirectSolve) {
  const HostProblem problem = meshProblem({"antenna:3"});
  const Table b = defaultRightSide(problem);
  EXPECT_LE(relativeError(solved(problem, b).x, solvedDirectly(problem, b).x), 1e-5);
}

// A thin quarter-wave monopole has a resistance of 36.5 ohms. A thick rod has more, and coarse cells add to
// that. Between walls that reflect, it would have none.
TEST(Devices, TheAntennaRadiatesIntoItsLayer) {
  const HostProblem problem = meshProblem({"antenna:10"});
  const Table x = separated(solved(problem, defaultRightSide(problem)).x).imaginary;
  const double omegaMu = 2 * M_PI / 0.125 * 376.73;
  const double resistance = -innerProduct(x, problem.source) / omegaMu;
  EXPECT_GT(resistance, 36.5);
  EXPECT_LT(resistance, 2 * 36.5);
}

TEST(Devices, TheAntennasLayerStretchesTheLossesAsItDoesTheMass) {
  const HostProblem lossless = meshProblem({"antenna:3", "curl-curl", {}, {"-2000"}});
  const HostProblem lossy = meshProblem({"antenna:3", "curl-curl", {}, {"-2000"}, {}, 0, {}, 0, {"2000"}});
  const auto& W = lossless.waveMass;
  const Table x = randomTable(lossy.A.rows, 1, 1);
  EXPECT_TRUE(areClose(product(lossy.A, x), product(sum(lossless.A, scaled(W.imaginary, -1)), x), 1e-10));
  EXPECT_TRUE(areClose(product(lossy.imaginary, x), product(sum(lossless.imaginary, W.real), x), 1e-10));
}

TEST(Devices, TakeOtherMaterialsRegionByRegion) {
  const HostMatrix own = meshProblem({"magnet:5"}).A;
  const HostMatrix ofAir = meshProblem({"magnet:5", "curl-curl", {text(1 / 1.25663706e-6)}}).A;
  const HostMatrix ironLikeAir = meshProblem({"magnet:5", "curl-curl", {text("iron=", 1 / 1.25663706e-6)}}).A;
  const Table x = randomTable(own.rows, 1, 1);
  EXPECT_TRUE(areClose(product(ironLikeAir, x), product(ofAir, x), 1e-5));
  EXPECT_FALSE(areClose(product(own, x), product(ofAir, x), 1e-3));
}

TEST(ThinCells, CostFewIterationsUnlessTheirSolvesAreForbidden) {
  for (const char* mass : {"1", "0"}) {
    const HostProblem problem = problemOf(withThinLayers("tet:", 10, 1e-4), {"", "curl-curl", {}, {mass}});
    const int treated = iterationsOf(problem);
    EXPECT_LE(treated, 2 * iterationsOf(problemOf(loadMesh("tet:10"), {"", "curl-curl", {}, {mass}})));
    EXPECT_GE(iterationsOf(problem, thinCells("off")), 2 * treated);
    EXPECT_LE(iterationsOf(problem, thinCells("on")), treated);
  }
}

TEST(ThinCells, OfFacesOfHighOrdersAndUnderNamedMethods) {
  EXPECT_TRUE(solves(problemOf(withThinLayers("tet:", 8, 1e-3), {"", "grad-div"})));
  EXPECT_TRUE(
      solves(problemOf(withThinLayers("tri:", 12, 1e-4), {"", "curl-curl", {}, {"0"}, {}, 0, {}, 2})));
  const HostProblem problem = problemOf(withThinLayers("tet:", 8, 1e-3));
  EXPECT_LT(iterationsOf(problem, thinCells("on").set("method", "csa")),
            iterationsOf(problem, Teuchos::ParameterList().set("method", "csa")));
}

TEST(ThinCells, ThatTheRanksPartStayTogetherOnTheNodalLevels) {
  const HostProblem problem =
      problemOf(stretched(withThinLayers("hex:", 14, 1e-5), {{1, 3, 1}}), {"", "curl-curl", {}, {"0"}});
  const Table b = randomRightSide(problem);
  EXPECT_LE(solved(problem, b).outcome.iterations,
            solved(problem, b, {}, {}, alone()).outcome.iterations * 5 / 4);
}

TEST(FloatingConductors, CostNoIterationsAndGetTheirPotentials) {
  const MeshSystem system{"", "curl-curl", {}, {"1e-6"}};
  EXPECT_LE(iterationsOf(problemOf(withCavities(12), system)),
            iterationsOf(problemOf(withCavities(12), {"", "curl-curl", {}, {"0"}})) + 3);
  const HostProblem problem = problemOf(withCavities(7), system);
  Table b = randomTable(problem.A.rows, 1, 1);
  for (const char* method : {"auto", "csa"}) {
    const Solution solution =
        solved(problem, b, Teuchos::ParameterList().set("method", method), {"cg", 1e-6});
    EXPECT_LE(relativeError(solution.x, solvedDirectly(problem, b).x), 1e-5) << method;
  }
}

}  // namespace KForm::Testing
