#include "cochain/KForm_Bases.hpp"
#include "input/KForm_UserData.hpp"
#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_TestMeshes.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

testing::AssertionResult refusesChanged(const std::string& system,
                                        const std::function<void(HostProblem&)>& change,
                                        const std::vector<std::string>& phrases) {
  HostProblem host = meshProblem({"hex:3", system});
  host.derivatives.resize(std::exchange(host.degree, std::nullopt).value_or(0));
  change(host);
  const Problem problem = distribute(host, world());
  return refuses([&] { createPreconditioner(problem.A, problem.parameters()); }, phrases);
}

}  // namespace

TEST(Cochains, TheDegreeFollowsFromTheSizes) {
  for (const auto& [system, degree] : {std::pair("div-grad", 0), {"curl-curl", 1}, {"grad-div", 2}}) {
    HostProblem host = meshProblem({"tet:3", system});
    host.degree.reset();
    EXPECT_EQ(solved(host, randomRightSide(host.A)).summary.formDegree, degree);
  }
}

TEST(Cochains, AParameterSettlesATie) {
  HostProblem ring;
  ring.derivatives = {sparseOf(tableOf({{-1, 1, 0}, {0, -1, 1}, {1, 0, -1}}))};
  ring.A = sparseOf(tableOf({{4, 1, 1}, {1, 4, 1}, {1, 1, 4}}));
  EXPECT_TRUE(refuses([&] { return solves(ring); }, {"as many nodes as edges", "form degree"}));
  EXPECT_EQ(solved(ring, randomRightSide(ring.A), Teuchos::ParameterList().set("form degree", 1))
                .summary.formDegree,
            1);
}

TEST(Cochains, TheMatrixTellsWhetherItsComplexIsReversed) {
  const std::vector<std::pair<MeshSystem, bool>> cases = {{{"tet:3", "DDt", {}, {}, {}, 0, 1}, true},
                                                          {{"tet:3", "DDt", {}, {}, {}, 0, 3}, true},
                                                          {{"tri:5", "DtD", {}, {}, {}, 0, 1}, false},
                                                          {{"hex:3", "laplacian", {}, {}, {}, 0, 2}, false},
                                                          {{"tet:3", "grad-div", {}, {"1e9"}}, false}};
  for (const auto& [system, isReversed] : cases) {
    const Problem problem = distribute(meshProblem(system), world());
    const UserData data{{problem.derivatives.begin(), problem.derivatives.end()}, {}, {}, problem.degree};
    EXPECT_EQ(cochainsOf(System(defaultContext(), problem.A), data).isReversed, isReversed)
        << system.mesh << system.system;
  }
}

TEST(Cochains, WrongInputIsNamedOnAllRanks) {
  const auto transposeLast = [](HostProblem& host) {
    host.derivatives.back() = transposed(host.derivatives.back());
  };
  EXPECT_TRUE(refusesChanged("curl-curl", transposeLast, {"D0 has 64 rows but A has 144", "transposed"}));
  EXPECT_TRUE(refusesChanged("grad-div", transposeLast, {"D1", "transposed"}));
  EXPECT_TRUE(refusesChanged("grad-div", [](auto& host) { host.derivatives.pop_back(); }, {"needs D1"}));
  EXPECT_TRUE(refusesChanged("curl-curl", [](auto& host) { host.derivatives.clear(); },
                             {"give the discrete gradient"}));
  EXPECT_TRUE(refusesChanged("curl-curl", [](auto& host) { host.coordinates = Table(63, 3); },
                             {"Coordinates has 63 rows", "64 nodes"}));
  EXPECT_TRUE(refusesChanged("curl-curl", [](auto& host) { host.coordinates(5, 1) = INFINITY; },
                             {"Coordinates holds a NaN"}));
  EXPECT_TRUE(refusesChanged("curl-curl", [](auto& host) { host.A.values.back() = std::nan(""); },
                             {"A holds a NaN", "row 143"}));
  EXPECT_TRUE(refusesChanged(
      "curl-curl",
      [](auto& host) {
        host.A =
            sum(host.A, fromTriplets(144, 144, {{17, 17, -1e6}, {77, 77, -1e6}, {17, 77, 1}, {77, 17, 1}}));
      },
      {"negative diagonal", "in row"}));
}

/// Whitney forms reproduce constants, so the mass matrix must find the basis orthogonal and of equal lengths.
TEST(Cochains, TheBasesAreTheConstantForms) {
  const Mesh mesh = shuffled(warped(loadMesh("tet:2")), 3);
  const Topology topology(mesh);
  const HostProblem host = meshProblem(mesh, {});
  std::mt19937 generator(2);
  std::vector<MapPtr> cells;
  Cochains cochains;
  for (int k = 0; k <= 3; ++k) cells.push_back(randomRanges(topology.count(k), generator));
  for (int k = 0; k < 3; ++k)
    cochains.derivatives.push_back(matrixOn(host.derivatives[k], cells[k + 1], cells[k]));
  cochains.coordinates = fieldOn(*distribute(host.coordinates, cells[0]), Space(cells[0]));
  const auto bases = formBases(cochains, 3);
  for (int k = 0; k <= 3; ++k) {
    const Table B = everywhere(bases[k], cells[k]);
    const Table gram = times(flipped(B), product(massMatrix(topology, k), B));
    Table expected(k % 3 == 0 ? 1 : 3, k % 3 == 0 ? 1 : 3);
    for (int c = 0; c < expected.rows; ++c) expected(c, c) = gram(0, 0);
    EXPECT_TRUE(areClose(gram, expected, 1e-13)) << k;
    EXPECT_NEAR(largestEntry(B.values), 1, 1e-15);
    EXPECT_LT(k < 3 ? largestEntry(product(host.derivatives[k], B).values) : 0, 1e-14) << k;
  }
}

}  // namespace KForm::Testing
