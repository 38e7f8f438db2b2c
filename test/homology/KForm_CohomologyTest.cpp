#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "homology/KForm_Cohomology.hpp"
#include "homology/KForm_SampledCocycles.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "mesh/KForm_TestMeshes.hpp"
#include "mesh/KForm_Topology.hpp"
#include "networks/KForm_Rips.hpp"
#include "support/KForm_Expectations.hpp"
#include "support/KForm_RandomGraphs.hpp"
#include "support/KForm_Surfaces.hpp"

namespace KForm::Testing {
namespace {

/// Full pivoting on a few small whole numbers.
int rankOf(Table A) {
  for (int rank = 0;; ++rank) {
    const auto pivot = std::max_element(A.values.begin(), A.values.end(),
                                        [](double a, double b) { return std::abs(a) < std::abs(b); });
    if (pivot == A.values.end() || std::abs(*pivot) < 1e-9) return rank;
    const auto place = static_cast<int>(pivot - A.values.begin());
    const Table before = A;
    for (int j = 0; j < A.columns; ++j) {
      for (int i = 0; i < A.rows; ++i)
        A(i, j) -= before(i, place / A.rows) / before.values[place] * before(place % A.rows, j);
    }
  }
}

/// Closed cocycles and cycles whose pairing is regular are bases, if they are as many as the Betti number.
std::vector<int> checkedBettiNumbers(const SimplexList& simplices) {
  std::vector<long long> ids;
  const auto D = closureOf(simplices, ids).derivatives();
  const Cohomology cohomology(D);
  auto betti = cohomology.bettiNumbers();
  for (int k = 1; k <= static_cast<int>(D.size()); ++k) {
    const HostMatrix cycles = transposed(cohomology.cycles(k));
    EXPECT_EQ(cycles.rows, betti[k]);
    EXPECT_TRUE(product(cycles, D[k - 1]).values.empty());
    if (k == static_cast<int>(D.size())) break;
    const HostMatrix& cocycles = cohomology.cocycles(k);
    EXPECT_TRUE(product(D[k], cocycles).values.empty());
    EXPECT_TRUE(std::all_of(cocycles.values.begin(), cocycles.values.end(),
                            [](double x) { return x == std::round(x); }));
    EXPECT_EQ(rankOf(dense(product(cycles, cocycles))), betti[k]);
  }
  return betti;
}

/// A strip from a loop of three edges to one that the strip's other side runs around `turns` times.
void addWinding(long long from, long long to, int turns, long long& next, SimplexList& triangles) {
  const int size = 3 * turns;
  for (int i = 0; i < size; ++i) {
    const long long here = next + i;
    const long long ahead = next + (i + 1) % size;
    triangles.push_back({here, to + i % 3, to + (i + 1) % 3});
    triangles.push_back({here, ahead, to + (i + 1) % 3});
    triangles.push_back({here, ahead, from + i / turns});
    if ((i + 1) % turns == 0) triangles.push_back({ahead, from + i / turns, from + (i / turns + 1) % 3});
  }
  next += size;
}

/// The triangles of a random graph. An edge lies in about four, which is too few for the complex to collapse.
std::vector<HostMatrix> denseRandomComplex(int nodes, unsigned seed) {
  std::vector<long long> ids;
  Simplices complex = closureOf(randomLinks(nodes, static_cast<int>(std::pow(nodes, 1.5)), seed), ids);
  addCliques(complex, 2, 1e7);
  return complex.derivatives();
}

std::optional<IntegerKernel> bySampling(const std::vector<HostMatrix>& D, std::size_t iterations) {
  std::vector<int> cells(D[0].columns);
  std::iota(cells.begin(), cells.end(), 0);
  const IntegerKernel forest = integerKernel(D[0], cells);
  cells.clear();
  for (int edge = 0; edge < D[0].rows; ++edge) {
    if (!forest.isPivot[edge]) cells.push_back(edge);
  }
  return sampledCocycles(D[0], D[1], forest, cells, iterations);
}

}  // namespace

TEST(Cohomology, OfKnownSurfaces) {
  for (const int genus : {0, 1, 40})
    EXPECT_EQ(checkedBettiNumbers(surfaceOfGenus(genus, 2).triangles), (std::vector{1, 2 * genus, 1}));
  EXPECT_EQ(checkedBettiNumbers(kleinBottle(7)), (std::vector{1, 1, 0}));
}

TEST(Cohomology, SeesNoTorsionHoweverLarge) {
  // Each loop is the next one taken three times, and a triangle fills the first. The last has the order 3^50.
  constexpr long long loops = 51;
  SimplexList triangles = {{0, 1, 2}};
  long long next = 3 * loops;
  for (long long loop = 0; loop + 1 < loops; ++loop) addWinding(3 * loop, 3 * loop + 3, 3, next, triangles);
  EXPECT_EQ(checkedBettiNumbers(triangles), (std::vector{1, 0, 0}));
  triangles.erase(triangles.begin());
  std::vector<long long> ids;
  const auto D = closureOf(triangles, ids).derivatives();
  EXPECT_EQ(Cohomology(D).bettiNumbers(), (std::vector{1, 1, 0}));
  // This cocycle's entries range over more digits than a double has, so a sample cannot show where it
  // vanishes.
  const auto sampled = bySampling(D, 100000);
  EXPECT_TRUE(!sampled || sampled->basis.columns == 1);
}

TEST(Cohomology, SamplingFindsWhatEliminationFinds) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const auto D = denseRandomComplex(150, seed);
    const auto sampled = bySampling(D, 5000).value_or(IntegerKernel());
    EXPECT_EQ(sampled.basis.columns, Cohomology(D).bettiNumbers()[1]);
    EXPECT_TRUE(product(D[1], sampled.basis).values.empty());
    EXPECT_FALSE(bySampling(D, 3));
  }
}

TEST(Cohomology, OfADenseRandomGraphTakesNoLongElimination) {
  const auto D = denseRandomComplex(1000, 1);
  const Cohomology cohomology(D);
  EXPECT_TRUE(product(D[1], cohomology.cocycles(1)).values.empty());
  // Each edge in no triangle has a cocycle, and few others do.
  const HostMatrix cofaces = transposed(D[1]);
  int bare = 0;
  for (int edge = 0; edge < cofaces.rows; ++edge)
    bare += cofaces.offsets[edge] == cofaces.offsets[edge + 1] ? 1 : 0;
  EXPECT_GE(cohomology.bettiNumbers()[1], bare);
  EXPECT_LE(cohomology.bettiNumbers()[1], 1.3 * bare);
}

TEST(Cohomology, AgreesWithGudhiOnRandomSimplices) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    std::mt19937 generator(seed);
    const int dimension = 2 + static_cast<int>(seed % 2);
    std::vector<long long> nodes(6 + seed / 5);
    std::iota(nodes.begin(), nodes.end(), 0);
    // From a few simplices to more than can be collapsed.
    SimplexList simplices(1 + generator() % (nodes.size() * nodes.size() * (dimension - 1)));
    for (auto& simplex : simplices) {
      std::shuffle(nodes.begin(), nodes.end(), generator);
      simplex.assign(nodes.begin(), nodes.begin() + dimension + 1);
    }
    EXPECT_EQ(checkedBettiNumbers(simplices), gudhiBettiNumbers(simplices, dimension)) << seed;
  }
}

TEST(Cohomology, AgreesWithGudhiOnRipsComplexesInAnyOrderOfTheNodes) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    const int dimension = 2 + static_cast<int>(seed % 2);
    const Simplices rips = ripsComplex(randomTable(400, dimension, seed),
                                       (0.75 + 0.025 * seed) * repulsionRadius(400, dimension));
    std::vector<long long> numbers(400);
    std::iota(numbers.begin(), numbers.end(), 0);
    std::shuffle(numbers.begin(), numbers.end(), std::mt19937(seed));
    SimplexList simplices;
    for (int k = 0; k <= dimension; ++k) {
      for (int i = 0; i < rips.count(k); ++i) {
        auto& simplex = simplices.emplace_back(rips.simplex(k, i), rips.simplex(k, i + 1));
        for (auto& node : simplex) node = numbers[node];
      }
    }
    const auto expected = gudhiBettiNumbers(simplices, dimension);
    EXPECT_EQ(Cohomology(rips.derivatives()).bettiNumbers(), expected) << seed;
    std::vector<long long> ids;
    EXPECT_EQ(Cohomology(closureOf(simplices, ids).derivatives()).bettiNumbers(), expected) << seed;
  }
}

TEST(Cohomology, OfAMeshIsTheSameForNodesThatAreShuffledShakenOrFlattened) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    Mesh mesh = shuffled(loadMesh("holes:4"), seed);
    const Table shifts = randomTable(static_cast<int>(mesh.points.size()), 3, seed);
    for (int p = 0; p < shifts.rows; ++p) {
      for (int axis = 0; axis < 3; ++axis) mesh.points[p][axis] += 0.02 * shifts(p, axis);
      mesh.points[p][2] *= std::pow(0.01, seed);
    }
    const Topology topology(mesh);
    const std::vector D = {topology.derivative(0), topology.derivative(1), topology.derivative(2)};
    EXPECT_EQ(Cohomology(D).bettiNumbers(), (std::vector{1, 3, 0, 0}));
  }
}

}  // namespace KForm::Testing
