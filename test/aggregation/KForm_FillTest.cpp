#include <numeric>

#include "aggregation/KForm_Fill.hpp"
#include "aggregation/KForm_GraphAggregation.hpp"
#include "aggregation/KForm_SmoothedProlongator.hpp"
#include "support/KForm_OnRanks.hpp"
#include "support/KForm_RandomGraphs.hpp"

namespace KForm::Testing {
namespace {

/// A graph's Laplacian, and the patterns of its tentative and smoothed prolongators.
struct GraphLevel {
  SystemPtr A;
  Aggregates aggregates;
  Matrix T;
  Matrix P;

  GraphLevel(const HostMatrix& laplacian, std::mt19937& generator)
      : A(systemOn(laplacian, randomRanges(laplacian.rows, generator))),
        aggregates(standardAggregates(*A, 0.05)),
        T(aggregateMatrix(A->context(), aggregates, A->matrix().rows)),
        P(multiply(patternOf(A->matrix()), T)) {}

  Matrix prolongator() const { return smoothedTransfer(*A, aggregates, {}, 1.5)->matrix(); }
};

double entriesOnAllRanks(const Matrix& A) { return totalOverRanks(A.comm(), A.local.entries()); }

}  // namespace

TEST(Fill, IsEstimatedFromThePatterns) {
  std::mt19937 generator(1);
  const LinkList plane = gridLinks({60, 60, 1}, 0) + gridLinks({60, 60, 1}, 1);
  for (const LinkList& links : {plane, randomLinks(3000, 4500, 1)}) {
    const GraphLevel level(laplacianOf(links), generator);
    const auto lengths = toHost(galerkinRowLengths(level.P, level.A->matrix(), 0.5));
    const double estimate = totalOverRanks(*world(), std::accumulate(lengths.begin(), lengths.end(), 0.0));
    EXPECT_NEAR(estimate / entriesOnAllRanks(galerkinProduct(level.P, patternOf(level.A->matrix()))), 1,
                0.25);
  }
}

TEST(Fill, LeavesEveryRowOfAStretchedMeshSmoothed) {
  // Its aggregates are lines of three nodes, and its coarse matrix is twice as large as it is itself.
  std::mt19937 generator(2);
  LinkList links = gridLinks({18, 18, 18}, 0) + gridLinks({18, 18, 18}, 1);
  for (int repeat = 0; repeat < 9; ++repeat) links = links + gridLinks({18, 18, 18}, 2);
  const GraphLevel level(laplacianOf(links), generator);
  EXPECT_EQ(entriesOnAllRanks(level.prolongator()), entriesOnAllRanks(level.P));
}

TEST(Fill, IsPreventedInAGraphButNotInTheMeshBesideIt) {
  constexpr int graphNodes = 4000;
  std::mt19937 generator(3);
  const GraphLevel level(
      laplacianOf(randomLinks(graphNodes, 4 * graphNodes, 3) + LinkList{{0, graphNodes}} +
                  gridLinks({50, 50, 1}, 0, graphNodes) + gridLinks({50, 50, 1}, 1, graphNodes)),
      generator);
  const Matrix P = level.prolongator();
  EXPECT_LT(entriesOnAllRanks(galerkinProduct(P, level.A->matrix())), entriesOnAllRanks(level.A->matrix()));
  const auto lengths = toHost(Kernels::rowLengths(P.local.offsets));
  const auto smoothed = toHost(Kernels::rowLengths(level.P.local.offsets));
  long long shortened = 0;
  for (int i = 0; i < P.local.rows; ++i)
    shortened += P.rows->getGlobalElement(i) >= graphNodes && lengths[i] < smoothed[i] ? 1 : 0;
  EXPECT_LE(sumOverRanks(*world(), shortened), 100);
}

TEST(Fill, TheLeavesOfHubsKeepTheConstant) {
  std::mt19937 generator(4);
  LinkList links = {{0, 1}, {1, 2}};
  for (int leaf = 3; leaf < 900; ++leaf) links.push_back({leaf % 3, leaf});
  const Matrix P = GraphLevel(laplacianOf(links), generator).prolongator();
  for (const double value : toHost(times(P, filled("ones", P.columns->owned(), 1.0))))
    EXPECT_NEAR(value, 1, 1e-14);
}

}  // namespace KForm::Testing
