#include <set>

#include "base/KForm_Error.hpp"
#include "networks/KForm_Rips.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {

TEST(Rips, HoldsExactlyTheSetsOfMutualNeighbours) {
  for (const int dimension : {2, 3}) {
    const Table points = randomTable(30, dimension, 5);
    const double radius = 0.45;
    const auto isNear = [&](int i, int j) {
      double squares = 0;
      for (int axis = 0; axis < dimension; ++axis) squares += std::pow(points(i, axis) - points(j, axis), 2);
      return squares <= radius * radius;
    };
    const Simplices complex = ripsComplex(points, radius);
    std::vector<std::vector<int>> sets = {{}};
    for (int k = 0; k <= dimension; ++k) {
      std::vector<std::vector<int>> larger;
      std::vector<int> nodes;
      for (const auto& set : sets) {
        for (int next = set.empty() ? 0 : set.back() + 1; next < points.rows; ++next) {
          if (!std::all_of(set.begin(), set.end(), [&](int i) { return isNear(i, next); })) continue;
          larger.emplace_back(set).push_back(next);
          nodes.insert(nodes.end(), larger.back().begin(), larger.back().end());
        }
      }
      EXPECT_FALSE(nodes.empty());
      EXPECT_EQ(complex.nodes[k], nodes);
      sets = larger;
    }
    const auto D = complex.derivatives();
    for (int k = 1; k < dimension; ++k) EXPECT_TRUE(product(D[k], D[k - 1]).values.empty());
  }
}

TEST(Rips, RefusesAnEnormousComplexWithARadiusThatWouldDo) {
  const Table points = randomTable(3000, 2, 1);
  try {
    ripsComplex(points, 1, 1e5);
    FAIL();
  } catch (const Error& error) {
    const std::string message = error.what();
    const Simplices complex =
        ripsComplex(points, std::stod(message.substr(message.find("A radius of ") + 12)), 1e5);
    EXPECT_LT(complex.count(1) + complex.count(2), 1e5);
    EXPECT_GT(complex.count(1) + complex.count(2), 1e4);
  }
}

TEST(Rips, TheGeneratorMatchesTheThesisNetwork) {
  const Simplices whole = ripsComplex(repulsionNetwork(10000, 2, 0), repulsionRadius(10000, 2));
  EXPECT_NEAR(whole.count(1), 56291, 0.05 * 56291);
  EXPECT_NEAR(repulsionNetwork(10000, 2, 4).rows, 8043, 0.02 * 8043);
}

}  // namespace KForm::Testing
