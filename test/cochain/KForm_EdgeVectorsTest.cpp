#include <numeric>

#include "cochain/KForm_EdgeVectors.hpp"
#include "support/KForm_Audit.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

/// The gradient on paths of the given length, with the nodes numbered at random.
HostMatrix shuffledPaths(int nodes, int length, std::mt19937& generator) {
  std::vector<int> numbers(nodes);
  std::iota(numbers.begin(), numbers.end(), 0);
  std::shuffle(numbers.begin(), numbers.end(), generator);
  std::vector<Triplet> entries;
  int edges = 0;
  for (int i = 1; i < nodes; ++i) {
    if (i % length == 0) continue;
    entries.insert(entries.end(), {{edges, numbers[i - 1], -1}, {edges, numbers[i], 1}});
    ++edges;
  }
  return fromTriplets(edges, nodes, entries);
}

/// Whether the coordinates that come from the differences of random points have those differences.
testing::AssertionResult recoversCoordinates(const HostMatrix& gradient, const MapPtr& edges,
                                             const MapPtr& nodes) {
  const Table vectors = product(gradient, randomTable(gradient.columns, 3, 1));
  const auto coordinates = coordinatesOfEdgeVectors(matrixOn(gradient, edges, nodes),
                                                    fieldOn(*distribute(vectors, edges), Space(edges)));
  if (!coordinates) return testing::AssertionFailure() << "No coordinates were found.";
  return areClose(product(gradient, everywhere(*coordinates, nodes)), vectors, 1e-11);
}

}  // namespace

TEST(EdgeVectors, GiveCoordinatesOnAnyGraphAndAnyRanges) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    std::mt19937 generator(seed);
    const HostMatrix gradient = seed == 0 ? meshProblem({"tet:4"}).derivatives[0]
                                          : shuffledPaths(60, randomBetween(2, 60, generator), generator);
    const MapPtr edges = randomRanges(gradient.rows, generator);
    EXPECT_TRUE(recoversCoordinates(gradient, edges, randomRanges(gradient.columns, generator))) << seed;
  }
}

TEST(EdgeVectors, NeedFewLaunchesAlongALongPath) {
  constexpr int nodes = 20000;
  std::mt19937 generator(1);
  const HostMatrix gradient = shuffledPaths(nodes, nodes, generator);
  const Audit audit;
  EXPECT_TRUE(
      recoversCoordinates(gradient, contiguousMap(nodes - 1, alone()), contiguousMap(nodes, alone())));
  EXPECT_LE(totalOf(Audit::record().launches), 147 * 6 / 5);
}

}  // namespace KForm::Testing
