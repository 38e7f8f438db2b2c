#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

TEST(DistributedMatrix, ProductsMatchDenseOnesOnAnyRanges) {
  for (unsigned seed = 0; seed < 15; ++seed) {
    std::mt19937 generator(seed);
    const int n = randomBetween(1, 40, generator);
    const int m = randomBetween(1, 12, generator);
    const HostMatrix hostA = randomMatrix(n, n, 3, generator);
    const HostMatrix hostP = randomMatrix(n, m, 2, generator);
    const MapPtr fine = randomRanges(n, generator);
    const Matrix A = matrixOn(hostA, fine, fine);
    const Matrix P = matrixOn(hostP, fine, randomRanges(m, generator));
    const Table AP = times(dense(hostA), dense(hostP));
    EXPECT_TRUE(areClose(everywhere(transpose(P)), flipped(dense(hostP)), 0)) << seed;
    EXPECT_TRUE(areClose(everywhere(multiply(A, P)), AP, 1e-14)) << seed;
    EXPECT_TRUE(areClose(everywhere(galerkinProduct(P, A)), times(flipped(dense(hostP)), AP), 1e-14)) << seed;
  }
}

TEST(DistributedMatrix, ASystemActsAsItsTpetraMatrixOnScatteredRows) {
  std::mt19937 generator(1);
  const HostMatrix host = randomMatrix(30, 30, 3, generator);
  const auto A = systemOn(host, randomOwners(30, generator));
  EXPECT_TRUE(areClose(matrixOf(A->unknowns(), [&](const auto& X, auto& Y) { A->apply(X, Y, 1, 0); }),
                       dense(host), 0));
}

// The check that ends every test compares the ranks' counts of exchanges.
TEST(DistributedMatrix, ARankWithoutNeighboursTakesPartInEveryExchange) {
  const int rank = world()->getRank();
  const bool hasGhost = rank < 2 && world()->getSize() > 1;
  const Halo halo(defaultContext(), contiguousMap(1, world()),
                  filled<GlobalIndex>("needed", hasGhost ? 1 : 0, 1 - rank));
  const auto values = halo.extended(filled("values", 1, rank + 1.0), 1);
  EXPECT_EQ(toHost(values).back(), hasGhost ? 2 - rank : rank + 1);
  EXPECT_EQ(toHost(halo.summed(values, 1)).front(), (hasGhost ? 2 : 1) * (rank + 1));
  halo.agreeOnLowest(values);
  EXPECT_EQ(toHost(values).front(), rank + 1);
}

TEST(DistributedMatrix, AFailureOnOneRankIsAnErrorOnAll) {
  const auto failOnTheLast = [] {
    if (world()->getRank() == world()->getSize() - 1) throw std::runtime_error("the last");
  };
  EXPECT_TRUE(refuses([&] { runTogether(*world(), failOnTheLast); }, {"the last"}));
}

}  // namespace KForm::Testing
