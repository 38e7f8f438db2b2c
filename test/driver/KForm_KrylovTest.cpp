#include "KForm_Preconditioner.hpp"
#include "base/KForm_Compatibility.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

TEST(Krylov, EverySolverReportsTheTrueResidual) {
  const HostProblem host = meshProblem({"tet:6", "curl-curl", {}, {"0"}});
  for (const auto& solver : solverNames()) {
    const Solution solution = solved(host, randomRightSide(host.A), {}, {solver});
    EXPECT_TRUE(solution.outcome.converged) << solver;

    EXPECT_NEAR(solution.outcome.residual, solution.residual, 1e-14);

    const Solution cut = solved(host, randomRightSide(host.A), {}, {solver, 1e-8, 2});
    EXPECT_EQ(cut.outcome.reason, "iteration limit") << solver;
    EXPECT_EQ(cut.outcome.iterations, 2);
    EXPECT_NEAR(cut.outcome.residual, cut.residual, 1e-12);
  }
}

TEST(Krylov, StopsAtTheRoundingFloorWithTheBestSolution) {
  const HostProblem host = meshProblem({"tet:6", "curl-curl", {}, {"0"}});
  for (const auto& solver : solverNames()) {
    const Solution solution = solved(host, randomRightSide(host.A), {}, {solver, 1e-19});
    EXPECT_EQ(solution.outcome.reason, "rounding") << solver;
    EXPECT_LE(solution.residual, 1e-13) << solver;
    EXPECT_LE(solution.outcome.iterations, 300) << solver;
  }
}

TEST(Krylov, ARightSideOutsideTheRangeIsNeverCalledConverged) {
  const HostProblem host = meshProblem({"tet:5", "curl-curl", {}, {"0"}});
  const Problem problem = distribute(host, world());
  const auto M = createPreconditioner(problem.A, problem.parameters());
  const auto b = distribute(randomTable(host.A.rows, 1, 1), problem.A->getRowMap());
  for (const auto& solver : solverNames()) {
    MultiVector x(b->getMap(), 1);
    const KrylovResult result = solve(defaultContext(), *problem.A, *M, *b, x, {solver});
    EXPECT_EQ(result.ending, Ending::Stagnation) << solver;
    EXPECT_LE(result.residual, 1) << solver;
  }
}

TEST(Krylov, SolvesEachOfSeveralRightSidesAndZero) {
  const HostProblem host = meshProblem({"hex:5"});
  Table exact = randomTable(host.A.rows, 3, 4);
  for (int i = 0; i < exact.rows; ++i) exact(i, 1) = 0;
  EXPECT_TRUE(areClose(solved(host, product(host.A, exact), {}, {"cg", 1e-12}).x, exact, 1e-8));
}

TEST(Partition, IsBalancedAndKeepsNeighboursTogether) {
  HostProblem host = meshProblem({"conductor:9"});
  for (const bool hasCoordinates : {true, false}) {
    if (!hasCoordinates) host.coordinates = {};
    const Problem problem = distribute(host, world());
    const int rows = localSize(*problem.A->getRowMap());
    EXPECT_LE(rows, 1.15 * host.A.rows / world()->getSize());
    EXPECT_LE(localSize(*problem.A->getColMap()), 1.6 * rows);
  }
}

TEST(Krylov, RightSidesShareTheirIterations) {
  const HostProblem host = meshProblem({"tet:6", "curl-curl", {}, {"0"}});
  Table B = product(host.A, randomTable(host.A.rows, 6, 4));
  for (int i = 0; i < B.rows; ++i) B(i, 2) *= 1e-30;
  const Solution together = solved(host, B);
  EXPECT_TRUE(together.outcome.converged);
  EXPECT_LE(together.outcome.iterations, solved(host, randomRightSide(host.A)).outcome.iterations + 1);
  const Table images = product(host.A, together.x);
  for (int i = 0; i < B.rows; ++i) EXPECT_NEAR(images(i, 2), B(i, 2), 1e-35);
  EXPECT_TRUE(areClose(images, B, 1e-7));

  for (int i = 0; i < B.rows; ++i) B(i, 0) += i % 7;
  EXPECT_TRUE(refuses([&] { solved(host, B); }, {"outside the range"}));
}

}  // namespace KForm::Testing
