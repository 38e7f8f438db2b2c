#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

/// Solves with the rows on the given ranks. The gradient and the coordinates lie elsewhere.
void expectSolvedWithOwners(const std::string& shape, const HostProblem& host,
                            const std::vector<int>& owners) {
  const MapPtr rows = mapOfOwners(owners, world());
  std::mt19937 generator(1);
  const MapPtr nodes = distribute(host, world()).coordinates->getMap();
  Problem problem{distribute(host.A, rows, rows),
                  {distribute(host.derivatives[0], randomOwners(host.A.rows, generator), nodes)},
                  distribute(host.coordinates, randomOwners(host.coordinates.rows, generator)),
                  {}};
  const Table b = randomRightSide(host.A);
  for (const bool hasCoordinates : {true, false}) {
    if (!hasCoordinates) problem.coordinates = Teuchos::null;
    MultiVector x(rows, 1);
    const KrylovResult outcome =
        solve(defaultContext(), *problem.A, *createPreconditioner(problem.A, problem.parameters()),
              *distribute(b, rows), x, {});
    EXPECT_TRUE(convergedAsMeasured(outcome, *rows)) << shape;
    Table residual = product(host.A, everywhere(x));
    for (int i = 0; i < b.rows; ++i) residual(i, 0) -= b(i, 0);
    EXPECT_LE(innerProduct(residual, residual), 1e-16 * innerProduct(b, b)) << shape;
  }
}

}  // namespace

TEST(Ranks, SomeEmptyAndSomeWithOnlyConstrainedRows) {
  const HostProblem host = problemOf(loadMesh("conductor:11"));
  const int ranks = world()->getSize();
  std::vector<int> owners(host.A.rows);
  for (int i = 0; i < host.A.rows; ++i) owners[i] = (ranks - 1) - 2 * (i * ((ranks + 1) / 2) / host.A.rows);
  expectSolvedWithOwners("every other rank empty", host, owners);
  const auto isFixed = constrainedIn(host.A);
  for (int i = 0; i < host.A.rows; ++i)
    owners[i] = isFixed[i] || ranks == 1 ? 0 : 1 + i * (ranks - 1) / host.A.rows;
  expectSolvedWithOwners("the boundary on a rank of its own", host, owners);
}

TEST(Ranks, MoreThanCoarseUnknownsOrThanRows) {
  const HostProblem host = problemOf(loadMesh("conductor:6"));
  for (const char* method : {"auto", "csa"})
    EXPECT_TRUE(solves(host, Teuchos::ParameterList().set("method", method).set("coarse: max size", 2)))
        << method;
  expectSolvedEitherWay("one level", problemOf(loadMesh("tet:2")));
  expectSolvedEitherWay("five rows", problemOf(loadMesh("tri:1"), {"", "curl-curl", {}, {}, {"none"}}));
}

// The two halves solve different systems at once, so a message on the whole world would hang.
TEST(Ranks, OfASubcommunicator) {
  const int half = world()->getRank() % 2;
  const CommPtr comm = world()->split(half, world()->getRank());
  expectSolvedEitherWay("subcommunicator", problemOf(loadMesh(half == 0 ? "conductor:11" : "tet:5")), comm);
}

TEST(Ranks, ScatteredRowsAndNodesCoarsenAsWellAsCompactOnes) {
  // The smaller mesh has too few nodes to be worth moving, and its hierarchy ends where it stalls.
  for (const char* mesh : {"conductor:6", "conductor:14"}) {
    const HostProblem host = problemOf(loadMesh(mesh), {"", "curl-curl", {}, {"0"}});
    std::mt19937 generator(1);
    const MapPtr rows = randomOwners(host.A.rows, generator);
    const MapPtr nodes = randomOwners(host.coordinates.rows, generator);
    const Problem problem{distribute(host.A, rows, rows),
                          {distribute(host.derivatives[0], rows, nodes)},
                          distribute(host.coordinates, nodes),
                          {}};
    for (const char* method : {"auto", "csa"}) {
      const auto M = createPreconditioner(
          problem.A,
          problem.parameters(Teuchos::ParameterList().set("method", method).set("coarse: max size", 50)));
      MultiVector x(rows, 1);
      EXPECT_LE(M->summary().levels.size(), 6);
      EXPECT_TRUE(host.A.rows < 10000 || M->summary().operatorComplexity < 3) << M->summary();
      EXPECT_TRUE(convergedAsMeasured(
          solve(defaultContext(), *problem.A, *M, *distribute(randomRightSide(host.A), rows), x, {}), *rows));
    }
  }
}

TEST(Ranks, SmallLevelsMoveOntoFewer) {
  const int ranks = world()->getSize();
  for (const char* system : {"curl-curl", "div-grad"}) {
    const HostProblem host = meshProblem({"tet:14", system});
    const Table b = randomRightSide(host.A);
    const auto withLeast = [&](int rows) {
      return solved(
          host, b,
          Teuchos::ParameterList().set("repartition: min rows per proc", rows).set("coarse: max size", 30));
    };
    const Solution spread = withLeast(0);
    const std::size_t level = spread.summary.formDegree + 1;
    const auto rows = static_cast<int>(spread.summary.levels.at(level).rows);
    EXPECT_EQ(spread.summary.levels[level].ranks, ranks);
    EXPECT_EQ(spread.summary.levels[level].bytes > 0, ranks > 1);

    for (const int least : {rows, rows / 8 + 1}) {
      testing::internal::CaptureStdout();
      const Solution moved = withLeast(least);
      EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
      const int expected = rows < least * ranks ? std::max(1, rows / (2 * least)) : ranks;
      EXPECT_EQ(moved.summary.levels.at(level).ranks, expected) << system << least;
      EXPECT_EQ(moved.summary.levels[level].messages > 0, expected > 1);
      EXPECT_EQ(moved.summary.levels[level].entries, spread.summary.levels[level].entries);
      EXPECT_LE(moved.residual, 1e-8);
      EXPECT_LE(moved.outcome.iterations, spread.outcome.iterations + 1);
    }
  }
}

}  // namespace KForm::Testing
