#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>

#include "homology/KForm_Cohomology.hpp"
#include "networks/KForm_ClosingLoops.hpp"
#include "networks/KForm_Fence.hpp"
#include "networks/KForm_Loops.hpp"
#include "networks/KForm_Rips.hpp"
#include "networks/KForm_Voids.hpp"
#include "support/KForm_Expectations.hpp"
#include "support/KForm_Gudhi.hpp"
#include "support/KForm_RandomGraphs.hpp"

namespace KForm::Testing {
namespace {

/// Sensors on a grid, which are linked across the cells' diagonals, without those for which the function
/// holds.
struct GridNetwork {
  Table points;
  std::vector<std::string> names;
  Simplices complex;
  std::vector<HostMatrix> D;

  template <class IsMissing>
  GridNetwork(int side, int dimension, const IsMissing& isMissing) {
    std::vector<std::array<int, 3>> places;
    for (int i = 0; i < std::pow(side, dimension); ++i) {
      const std::array<int, 3> place = {i % side, i / side % side, i / side / side};
      if (!isMissing(place)) places.push_back(place);
    }
    points = Table(static_cast<int>(places.size()), dimension);
    for (int i = 0; i < points.rows; ++i) {
      for (int axis = 0; axis < dimension; ++axis) points(i, axis) = places[i][axis];
      names.push_back(std::to_string(i));
    }
    complex = ripsComplex(points, std::sqrt(dimension) + 0.01);
    D = complex.derivatives();
  }

  /// The sensors on the surface of a square or cube.
  std::vector<int> shell(int centre, int radius) const {
    std::vector<int> sensors;
    for (int i = 0; i < points.rows; ++i) {
      if (distance(i, centre) == radius) sensors.push_back(i);
    }
    return sensors;
  }

  double distance(int sensor, int centre) const {
    double most = 0;
    for (int axis = 0; axis < points.columns; ++axis)
      most = std::max(most, std::abs(points(sensor, axis) - centre));
    return most;
  }

  bool covers(const std::vector<int>& fence) const {
    return areBoundaries(fenceCycles(D, fence, names), Cohomology(D).cocycles(points.columns - 1));
  }
};

/// The loops follow links, are as many as the holes, and leave none when each is capped by a cone.
void expectBasisOfLoops(const Simplices& complex, const std::vector<std::vector<int>>& loops) {
  SimplexList simplices;
  for (int k = 1; k <= 2; ++k) {
    for (int i = 0; i < complex.count(k); ++i)
      simplices.emplace_back(complex.simplex(k, i), complex.simplex(k, i + 1));
  }
  const std::set links(simplices.begin(), simplices.begin() + complex.count(1));
  EXPECT_EQ(static_cast<int>(loops.size()), gudhiBettiNumbers(simplices, 2)[1]);
  long long apex = complex.count(0);
  for (const auto& loop : loops) {
    for (std::size_t s = 0; s < loop.size(); ++s) {
      const auto [low, high] = std::minmax(loop[s], loop[(s + 1) % loop.size()]);
      EXPECT_EQ(links.count({low, high}), 1U);
      simplices.push_back({low, high, apex});
    }
    ++apex;
  }
  EXPECT_EQ(gudhiBettiNumbers(simplices, 2)[1], 0);
}

Simplices trianglesOf(const LinkList& links) {
  std::vector<long long> ids;
  Simplices complex = closureOf(links, ids);
  addCliques(complex, 2, 1e7);
  return complex;
}

}  // namespace

TEST(Loops, FollowLinksAndFillAllHolesWhenTheyAreCapped) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const Table points = randomTable(1500, 2, seed);
    const Simplices complex = ripsComplex(points, (0.6 + 0.08 * seed) * repulsionRadius(points.rows, 2));
    const auto D = complex.derivatives();
    const auto loops = loopsAroundHoles(D[0], Cohomology(D).cocycles(1), seed % 2 == 0 ? points : Table());
    EXPECT_GT(loops.size(), 10U);
    expectBasisOfLoops(complex, loops);
  }
}

TEST(Loops, OfAGraphWithLinksToEverywhereAreAShortBasis) {
  for (const LinkList& links : {randomLinks(350, 1750, 1), linksWithHubs(500, 2), smallWorldLinks(800, 3)}) {
    const Simplices complex = trianglesOf(links);
    const auto D = complex.derivatives();
    const auto loops = loopsAroundHoles(D[0], Cohomology(D).cocycles(1), Table());
    expectBasisOfLoops(complex, loops);
    EXPECT_LE(loops.front().size(), 20U);
  }
}

TEST(Loops, TakeLittleTimeOnALargeRandomGraph) {
  // A search for tight loops alone would take many minutes here.
  const auto D = trianglesOf(randomLinks(16000, 64000, 4)).derivatives();
  const Cohomology cohomology(D);
  const auto loops = loopsAroundHoles(D[0], cohomology.cocycles(1), Table());
  EXPECT_EQ(static_cast<int>(loops.size()), cohomology.bettiNumbers()[1]);
}

TEST(Loops, ThatCloseTheStagesAreABasisByThemselves) {
  const Simplices sensors = ripsComplex(randomTable(1500, 2, 1), 0.65 * repulsionRadius(1500, 2));
  for (const Simplices& complex : {sensors, trianglesOf(randomLinks(1000, 1200, 5))}) {
    const auto D = complex.derivatives();
    const Cohomology cohomology(D);
    ClosingLoops closing(D[0], cohomology.cocycles(1));
    std::vector<std::vector<int>> loops(cohomology.cocycles(1).columns);
    for (int stage = 0; stage < static_cast<int>(loops.size()); ++stage) {
      const ClosedPath path = closing.loopOf(stage);
      EXPECT_EQ(std::set(path.nodes.begin(), path.nodes.end()).size(), path.edges.size());
      loops[stage] = path.nodes;
    }
    expectBasisOfLoops(complex, loops);
  }
}

TEST(Loops, AreTheShortestAroundHolesOfEachSize) {
  // Squares of 1, 3 and 12 sensors a side are missing. A loop passes four times as many, and cuts the
  // corners.
  const GridNetwork grid(30, 2, [](const auto& at) {
    const auto isIn = [&](int first, int side) {
      return std::min(at[0], at[1]) >= first && std::max(at[0], at[1]) < first + side;
    };
    return isIn(2, 1) || isIn(6, 3) || isIn(13, 12);
  });
  std::vector<std::size_t> sizes;
  for (const auto& loop : loopsAroundHoles(grid.D[0], Cohomology(grid.D).cocycles(1), grid.points))
    sizes.push_back(loop.size());
  EXPECT_EQ(sizes, (std::vector<std::size_t>{48, 12, 4}));
}

TEST(Voids, AreLinedByTheSensorsNextToThem) {
  const GridNetwork grid(8, 3, [](const auto& at) {
    return at == std::array{5, 5, 5} || at == std::array{2, 2, 2};
  });
  const auto voids = nodesAroundVoids(grid.complex, grid.D, Cohomology(grid.D), grid.points);
  ASSERT_EQ(voids.size(), 2U);
  std::set<int> centres;
  for (const auto& sensors : voids) {
    EXPECT_GE(sensors.size(), 6U);
    for (const int centre : {2, 5}) {
      if (std::all_of(sensors.begin(), sensors.end(), [&](int s) { return grid.distance(s, centre) <= 1; }))
        centres.insert(centre);
    }
  }
  EXPECT_EQ(centres, (std::set{2, 5}));
}

TEST(Fence, GivesItsGuaranteeWhereNoHoleIsInside) {
  for (const int dimension : {2, 3}) {
    const GridNetwork grid(9, dimension, [&](const auto& at) {
      return at == std::array{6, 6, dimension == 3 ? 6 : 0};
    });
    EXPECT_TRUE(grid.covers(grid.shell(2, 2))) << dimension;
    EXPECT_FALSE(grid.covers(grid.shell(6, 2))) << dimension;
    EXPECT_FALSE(grid.covers(grid.shell(4, 4))) << dimension;
    auto open = grid.shell(4, 4);
    open.erase(open.begin(), open.begin() + static_cast<std::ptrdiff_t>(open.size() / 3));
    EXPECT_TRUE(refuses([&] { grid.covers(open); }, {"not closed"})) << dimension;
  }
}

}  // namespace KForm::Testing
