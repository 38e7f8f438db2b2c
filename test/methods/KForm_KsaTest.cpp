#include "aggregation/KForm_GraphAggregation.hpp"
#include "methods/ksa/KForm_Ksa.hpp"
#include "support/KForm_RandomComplexes.hpp"

namespace KForm::Testing {
namespace {

double energyOf(const HostMatrix& A, const Table& P) { return innerProduct(P, product(A, P)); }

}  // namespace

TEST(EnergyMinimisation, ReproducesTheCandidatesAndDropsDependentOnes) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    std::mt19937 generator(seed);
    const auto D = randomComplex(randomBetween(20, 40, generator), 2, generator);
    const HostMatrix down = product(D[0], transposed(D[0]));
    const HostMatrix host = sum(sum(down, down), product(transposed(D[1]), D[1]));
    const auto A = systemOn(host, randomRanges(host.rows, generator));
    const int rank = 1 + static_cast<int>(seed % 4);
    const Table B = times(randomTable(host.rows, rank, seed), randomTable(rank, rank + 2, seed + 1));
    const Candidates candidates = finestCandidates(*A, fieldOn(*distribute(B, A->unknowns()), A->space()));
    const Aggregates aggregates = lloydAggregates(*A, 0, 15, 3);
    std::vector<double> energies;
    for (const int degree : {0, 1, 2}) {
      const KsaLevel level = ksaLevel(*A, candidates, aggregates, degree, 4);
      const Table P = everywhere(level.transfer->matrix());
      EXPECT_LE(P.columns, rank * sumOverRanks(*world(), aggregates.count)) << seed;
      EXPECT_TRUE(isPositiveDefinite(times(flipped(P), P))) << seed;
      EXPECT_TRUE(
          areClose(times(P, everywhere(level.coarse.values, level.transfer->coarseUnknowns())), B, 1e-9))
          << seed;
      energies.push_back(energyOf(host, P));
    }
    EXPECT_LT(energies[1], 0.99 * energies[0]) << seed;
    EXPECT_LT(energies[2], 0.99 * energies[0]) << seed;
  }
}

}  // namespace KForm::Testing
