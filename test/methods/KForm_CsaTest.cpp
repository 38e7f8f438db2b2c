#include "aggregation/KForm_GraphAggregation.hpp"
#include "cochain/KForm_Structure.hpp"
#include "input/KForm_UserData.hpp"
#include "methods/csa/KForm_Csa.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "smoothing/KForm_Hybrid.hpp"
#include "support/KForm_RandomComplexes.hpp"

namespace KForm::Testing {
namespace {

Matrix upLaplacian(const Matrix& D) { return multiply(transpose(D), D); }

/// Aggregates that pay no heed to ranks, and leave some nodes out.
Matrix randomAggregates(const MapPtr& nodes, std::mt19937& generator) {
  const auto count = static_cast<int>(globalSize(*nodes));
  std::vector<Triplet> members;
  for (int i = 0; i < count; ++i) {
    if (randomBetween(0, 15, generator) > 0)
      members.push_back({i, (i + randomBetween(0, 1, generator)) / 2, 1});
  }
  return matrixOn(fromTriplets(count, count / 2 + 1, members), nodes, randomRanges(count / 2 + 1, generator));
}

testing::AssertionResult commute(const Matrix& D, const Matrix& P, const Matrix& nextP, const Matrix& coarseD,
                                 double tolerance) {
  const Table expected = times(everywhere(D), everywhere(P));

  return areClose(times(everywhere(nextP), everywhere(coarseD)), expected, tolerance);
}

}  // namespace

/// Bell and Olson, equations 4 to 15.
TEST(CoarsenCochains, ReproducesTheWorkedExample) {
  HostProblem host =
      meshProblem(Mesh{2,
                       {{{0, 0}}, {{1, 0}}, {{2, 0}}, {{1, 1}}, {{2, 1}}},
                       {{3, Shape::Triangle}, {0, 0, 0}, {0, 3, 6, 9}, {0, 1, 3, 1, 2, 3, 2, 4, 3}},
                       {},
                       {{1}},
                       {},
                       {}},
                  {});
  EXPECT_TRUE(areClose(dense(host.derivatives[0]),
                       tableOf({{-1, 1, 0, 0, 0},
                                {-1, 0, 0, 1, 0},
                                {0, -1, 1, 0, 0},
                                {0, -1, 0, 1, 0},
                                {0, 0, -1, 1, 0},
                                {0, 0, -1, 0, 1},
                                {0, 0, 0, -1, 1}}),
                       0));
  EXPECT_TRUE(areClose(dense(host.derivatives[1]),
                       tableOf({{1, -1, 0, 1, 0, 0, 0}, {0, 0, 1, -1, 1, 0, 0}, {0, 0, 0, 0, -1, 1, -1}}),
                       0));
  std::mt19937 generator(3);
  const auto D = onRandomRanges(host.derivatives, generator);
  const Matrix P0 = matrixOn(sparseOf(tableOf({{1, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 0, 0}, {0, 0, 1}})),
                             D[0].columns->map(), randomRanges(3, generator));
  EXPECT_TRUE(areClose(
      everywhere(multiply(D[0], P0)),
      tableOf({{0, 0, 0}, {0, 0, 0}, {-1, 1, 0}, {0, 0, 0}, {1, -1, 0}, {0, -1, 1}, {-1, 0, 1}}), 0));
  EXPECT_TRUE(areClose(everywhere(upLaplacian(D[1])),
                       tableOf({{1, -1, 0, 1, 0, 0, 0},
                                {-1, 1, 0, -1, 0, 0, 0},
                                {0, 0, 1, -1, 1, 0, 0},
                                {1, -1, -1, 2, -1, 0, 0},
                                {0, 0, 1, -1, 2, -1, 1},
                                {0, 0, 0, 0, -1, 1, -1},
                                {0, 0, 0, 0, 1, -1, 1}}),
                       0));
  const CoarseCochains coarse = coarsenCochains(D, P0);
  EXPECT_TRUE(
      areClose(everywhere(coarse.prolongators[1]),
               tableOf({{0, 0, 0}, {0, 0, 0}, {1, 0, 0}, {0, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, 0, 1}}), 0));
  EXPECT_TRUE(areClose(everywhere(coarse.derivatives[0]), tableOf({{-1, 1, 0}, {0, -1, 1}, {-1, 0, 1}}), 0));
  EXPECT_TRUE(areClose(everywhere(coarse.prolongators[2]), tableOf({{0}, {0}, {1}}), 0));
  EXPECT_TRUE(areClose(everywhere(coarse.derivatives[1]), tableOf({{1, 1, -1}}), 0));
}

TEST(CoarsenCochains, DependentRowsJoinOnlyThroughCells) {
  // Two aggregates that touch twice, around a hole.
  std::mt19937 generator(1);
  const auto D =
      onRandomRanges({sparseOf(tableOf({{-1, 1, 0, 0}, {0, -1, 1, 0}, {0, 0, -1, 1}, {1, 0, 0, -1}})),
                      sparseOf(Table(1, 4))},
                     generator);
  const Matrix P0 = matrixOn(sparseOf(tableOf({{1, 0}, {1, 0}, {0, 1}, {0, 1}})), D[0].columns->map(),
                             randomRanges(2, generator));
  EXPECT_TRUE(areClose(everywhere(coarsenCochains(D, P0).prolongators[1]),
                       tableOf({{0, 0}, {1, 0}, {0, 0}, {0, 1}}), 0));
  EXPECT_TRUE(
      areClose(everywhere(coarsenCochains({D[0]}, P0).prolongators[1]), tableOf({{0}, {1}, {0}, {-1}}), 0));
}

TEST(CoarsenCochains, ProlongatorsCommuteBeforeAndAfterSmoothing) {
  int coarseCellsOfDimension4 = 0;
  for (unsigned seed = 0; seed < 6; ++seed) {
    std::mt19937 generator(seed);
    const auto D = onRandomRanges(
        randomComplex(randomBetween(12, 16, generator), 2 + static_cast<int>(seed % 3), generator),
        generator);
    const CoarseCochains coarse = coarsenCochains(D, randomAggregates(D[0].columns->map(), generator));
    std::vector<Matrix> smoothed;
    std::optional<PotentialStep> below;
    for (std::size_t k = 0; k <= D.size(); ++k) {
      // The top degree has no stiffness: a matrix with a diagonal, and no weights.
      const JacobiStep step = k < D.size() ? jacobiStep(System(upLaplacian(D[k])), 4.0 / 3)
                                           : jacobiStep(System(upLaplacian(transpose(D[k - 1]))), 0);
      smoothed.push_back(
          smoothedCompatibly(coarse.prolongators[k], step, below, 1 + static_cast<int>(seed % 3)));
      if (k < D.size()) below = {D[k], step.weights};
    }
    for (std::size_t k = 0; k < D.size() && globalSize(*coarse.derivatives[k].rows) > 0; ++k) {
      if (k == 3) ++coarseCellsOfDimension4;
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", degree " << k);
      EXPECT_TRUE(
          commute(D[k], coarse.prolongators[k], coarse.prolongators[k + 1], coarse.derivatives[k], 0));
      EXPECT_TRUE(commute(D[k], smoothed[k], smoothed[k + 1], coarse.derivatives[k], 1e-12));
      EXPECT_EQ(k == 0 ? 0
                       : largestEntry(
                             everywhere(multiply(coarse.derivatives[k], coarse.derivatives[k - 1])).values),
                0);
    }
  }
  EXPECT_GT(coarseCellsOfDimension4, 0);
}

TEST(CoarsenCochains, TheResultDoesNotDependOnTheRanks) {
  std::mt19937 generator(7);
  const auto host = randomComplex(24, 3, generator);
  std::vector<Triplet> members(24);
  for (int i = 0; i < 24; ++i) members[i] = {i, i / 2, 1};
  const HostMatrix aggregates = fromTriplets(24, 12, members);
  const auto D = onRandomRanges(host, generator);
  const CoarseCochains spread =
      coarsenCochains(D, matrixOn(aggregates, D[0].columns->map(), randomRanges(12, generator)));
  const auto whole = [](const HostMatrix& A) {
    return matrixOn(A, contiguousMap(A.rows, alone()), contiguousMap(A.columns, alone()));
  };
  const CoarseCochains serial =
      coarsenCochains({whole(host[0]), whole(host[1]), whole(host[2])}, whole(aggregates));
  for (int k = 1; k <= 3; ++k)
    EXPECT_TRUE(areClose(everywhere(spread.prolongators[k]), everywhere(serial.prolongators[k]), 0)) << k;
}

TEST(CoarsenCochains, ALevelKeepsThePotentialsInTheKernelAndOffTheConstrainedRows) {
  for (const char* system : {"curl-curl", "grad-div"}) {
    const HostProblem host = meshProblem({"hex:7", system, {}, {"0"}, {"1"}});
    const Problem problem = distribute(host, world());
    const System A(defaultContext(), problem.A);
    const Cochains cochains =
        cochainsOf(A, {{problem.derivatives.begin(), problem.derivatives.end()}, {}, {}, host.degree});
    const System graph(nodeGraph(A, cochains));
    const CoarseLevel level =
        csaLevel(A, cochains,
                 aggregateMatrix(defaultContext(), standardAggregates(graph, 0), graph.matrix().rows), {});
    const auto coarse = coarseSystem(A, *level.transfer, 1e-12);
    const auto potentials =
        potentialTransfer(*coarse, level.coarse.derivatives[cochains.degree - 1], cochains.degree);
    const Matrix exact = multiply(level.transfer->matrix(), potentials->matrix());
    EXPECT_GT(largestEntry(everywhere(exact).values), 0.5);
    EXPECT_LT(largestEntry(everywhere(multiply(A.matrix(), exact)).values),
              1e-12 * largestEntry(host.A.values));
  }
}

}  // namespace KForm::Testing
