#include <set>

#include "aggregation/KForm_GraphAggregation.hpp"
#include "support/KForm_RandomComplexes.hpp"

namespace KForm::Testing {
namespace {

/// For each node, its aggregate among those of all ranks, or -1.
std::vector<int> globalAggregates(const System& A, const Aggregates& aggregates) {
  const HostMatrix P = sparseOf(everywhere(aggregateMatrix(defaultContext(), aggregates, A.matrix().rows)));
  std::vector<int> ofNode(P.rows);
  for (int i = 0; i < P.rows; ++i) ofNode[i] = P.offsets[i] < P.offsets[i + 1] ? P.indices[P.offsets[i]] : -1;
  return ofNode;
}

/// The number of pieces that the graph falls into when the links between aggregates are cut.
long long piecesOf(const HostMatrix& A, std::vector<int> ofNode) {
  long long pieces = 0;
  for (int seed = 0; seed < A.rows; ++seed) {
    const int aggregate = std::exchange(ofNode[seed], -1);
    if (aggregate < 0) continue;
    ++pieces;
    for (std::vector<int> open = {seed}; !open.empty();) {
      const int i = open.back();
      open.pop_back();
      for (auto e = A.offsets[i]; e < A.offsets[i + 1]; ++e) {
        if (ofNode[A.indices[e]] != aggregate) continue;
        ofNode[A.indices[e]] = -1;
        open.push_back(A.indices[e]);
      }
    }
  }
  return pieces;
}

}  // namespace

TEST(Lloyd, AggregatesAreConnectedAndCoverTheGraph) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::mt19937 generator(seed);
    const HostMatrix D = seed % 2 == 0 ? randomComplex(randomBetween(10, 60, generator), 2, generator)[1]
                                       : randomMatrix(60, 150, 1, generator);
    const HostMatrix host = product(transposed(D), D);
    const auto A = systemOn(host, randomRanges(host.rows, generator));
    const Aggregates aggregates =
        lloydAggregates(*A, 0, randomBetween(1, 40, generator), randomBetween(0, 10, generator));
    const auto ofNode = globalAggregates(*A, aggregates);
    for (int i = 0; i < host.rows; ++i)
      EXPECT_EQ(ofNode[i] >= 0, host.offsets[i + 1] - host.offsets[i] > 1) << seed;
    std::set<int> used(ofNode.begin(), ofNode.end());
    used.erase(-1);
    EXPECT_EQ(used.size(), sumOverRanks(*world(), aggregates.count)) << seed;
    EXPECT_EQ(piecesOf(host, ofNode), used.size()) << seed;
  }
}

TEST(Lloyd, IterationsShortenTheBordersOfAggregatesOfTheAskedSize) {
  const HostProblem host = meshProblem({"quad:50", "DtMD", {}, {}, {}, 0, 0});
  std::mt19937 generator(1);
  const auto A = systemOn(host.A, randomRanges(host.A.rows, generator));
  std::vector<int> borders;
  for (const int iterations : {0, 10}) {
    const auto ofNode = globalAggregates(*A, lloydAggregates(*A, 0, 30, iterations));
    EXPECT_NEAR(host.A.rows / (1.0 + *std::max_element(ofNode.begin(), ofNode.end())), 30, 8);
    borders.push_back(0);
    for (int i = 0; i < host.A.rows; ++i) {
      for (auto e = host.A.offsets[i]; e < host.A.offsets[i + 1]; ++e)
        borders.back() += ofNode[i] != ofNode[host.A.indices[e]] ? 1 : 0;
    }
  }
  EXPECT_LT(borders[1], borders[0]);
}

}  // namespace KForm::Testing
