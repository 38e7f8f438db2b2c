#include <set>

#include "aggregation/KForm_AggregationKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "support/KForm_LaneMatrices.hpp"

namespace KForm::Testing {
namespace {

/// The Laplacian of a chain whose link i joins the nodes i and i + 1.
HostMatrix chain(const std::vector<double>& links) {
  std::vector<Triplet> triplets;
  for (int i = 0; i < static_cast<int>(links.size()); ++i) {
    triplets.insert(
        triplets.end(),
        {{i, i, links[i]}, {i + 1, i + 1, links[i]}, {i, i + 1, -links[i]}, {i + 1, i, -links[i]}});
  }
  return fromTriplets(static_cast<int>(links.size()) + 1, static_cast<int>(links.size()) + 1, triplets);
}

std::vector<int> aggregatesOf(const HostMatrix& host, int blocks = 1) {
  const Sparse A = withScaledLanes(host, 1);
  return toHost(Kernels::aggregate(A, Kernels::connectionStrengths(A, Kernels::diagonalOf(A), 1), 0.05,
                                   {A.rows, blocks})
                    .ofNode);
}

}  // namespace

TEST(Aggregation, TakesThreeNodesOfAChainAtATime) {
  EXPECT_EQ(aggregatesOf(chain({1, 1, 1, 1, 1, 1, 1, 1})), (std::vector{0, 0, 1, 1, 1, 2, 2, 2, 2}));
}

TEST(Aggregation, DoesNotCrossAWeakLink) {
  EXPECT_EQ(aggregatesOf(chain({1, 1, 1e-6, 1, 1})), (std::vector{0, 0, 0, 1, 1, 1}));
}

TEST(Aggregation, CoversExactlyTheConnectedNodesWithinBlocks) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    std::mt19937 generator(seed);
    const HostMatrix A = randomDefinite(randomBetween(4, 80, generator), generator);
    const Kernels::Blocks blocks{A.rows, randomBetween(1, 4, generator)};
    const auto aggregates = aggregatesOf(A, blocks.count);
    std::map<int, std::set<int>> blocksOfAggregate;
    for (int i = 0; i < A.rows; ++i) {
      EXPECT_EQ(aggregates[i] >= 0, A.offsets[i + 1] - A.offsets[i] > 1) << seed;
      if (aggregates[i] >= 0) blocksOfAggregate[aggregates[i]].insert(blocks.containing(i));
    }
    int next = 0;
    for (const auto& [aggregate, found] : blocksOfAggregate) {
      EXPECT_EQ(aggregate, next++);
      EXPECT_EQ(found.size(), 1);
    }
  }
}

TEST(Aggregation, ByMis2CoversTheConnectedNodesWithinTwoLinksOfARoot) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    std::mt19937 generator(seed);
    const int links = randomBetween(1, 200, generator);
    const Sparse A = withScaledLanes(chain(std::vector<double>(links, 1)), 1);
    const Aggregates found =
        Kernels::aggregateByMis2(A, Kernels::connectionStrengths(A, Kernels::diagonalOf(A), 1), 0.05);
    const auto ofNode = toHost(found.ofNode);
    ASSERT_TRUE(std::is_sorted(ofNode.begin(), ofNode.end())) << seed;
    EXPECT_EQ(ofNode.front(), 0);
    EXPECT_EQ(ofNode.back(), found.count - 1);
    for (int a = 0; a < found.count; ++a) {
      const auto size = std::count(ofNode.begin(), ofNode.end(), a);
      EXPECT_GE(size, a == 0 || a + 1 == found.count ? 2 : 3) << seed;
      EXPECT_LE(size, 5) << seed;
    }
  }
}

}  // namespace KForm::Testing
