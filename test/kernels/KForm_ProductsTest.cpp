#include "kernels/KForm_Apply.hpp"
#include "kernels/KForm_LaneMatrices.hpp"
#include "kernels/KForm_Products.hpp"

namespace KForm::Testing {

TEST(Products, MatchDenseOnesInEveryLane) {
  for (unsigned seed = 0; seed < 30; ++seed) {
    std::mt19937 generator(seed);
    const int lanes = std::array{1, 4, maxLanes}[seed % 3];
    const int n = randomBetween(0, 40, generator);
    const int m = randomBetween(0, 20, generator);
    const HostMatrix A = randomMatrix(n, n, 3, generator);
    const HostMatrix P = randomMatrix(n, m, 2, generator);
    const Sparse lanesOfP = withScaledLanes(P, lanes);
    const Sparse AP = Kernels::multiply(withScaledLanes(A, lanes), lanesOfP, m);
    const Sparse RAP = Kernels::multiply(Kernels::transpose(lanesOfP, m), withScaledLanes(A, 1), lanesOfP, m);
    const Table expected = times(dense(A), dense(P));
    for (int l = 0; l < lanes; ++l) {
      const double factor = 1.0 / ((l + 1) * (l + 1));
      EXPECT_TRUE(areClose(laneOf(AP, m, l, factor), expected, 1e-14)) << seed;
      EXPECT_TRUE(areClose(laneOf(RAP, m, l, factor), times(flipped(dense(P)), expected), 1e-14)) << seed;
    }
  }
}

TEST(Products, RestrictionIsTheAdjointOfProlongation) {
  for (const auto& [lanes, fineLanes] :
       {std::pair(1, 1), {4, 1}, {4, 4}, {maxLanes, 1}, {maxLanes, maxLanes}}) {
    std::mt19937 generator(lanes);
    const CycleMatrix P = Kernels::forCycle(withScaledLanes(randomMatrix(50, 9, 2, generator), lanes));
    const auto coarse = randomArray(9 * lanes, 1);
    const auto fine = randomArray(50 * fineLanes, 2);
    const auto prolonged = filled("fine", fine.size(), std::nan(""));
    const auto restricted = filled("coarse", coarse.size(), std::nan(""));
    Kernels::prolong(P, fineLanes, coarse, prolonged, 2, 0);
    Kernels::restrictTo(P, fineLanes, fine, restricted, 2);
    const double there = innerProduct(laneOf(prolonged, 1, 0), laneOf(fine, 1, 0));
    EXPECT_GT(std::abs(there), 0.01);
    EXPECT_NEAR(innerProduct(laneOf(restricted, 1, 0), laneOf(coarse, 1, 0)), there, 1e-12);
  }
}

TEST(Products, InterleavingPutsEachLaneOnItsOwnRowsAndColumns) {
  const Sparse scalar = Kernels::interleave(withScaledLanes(sparseOf(tableOf({{0, 5}, {0, 0}})), 4), 4,
                                            filled("spare", 8, 7.0));
  Table expected(8, 8);
  for (int l = 0; l < 4; ++l) {
    expected(l, 4 + l) = 5 * (l + 1);
    expected(4 + l, 4 + l) = 7;
  }
  EXPECT_TRUE(areClose(laneOf(scalar, 8, 0), expected, 0));
}

}  // namespace KForm::Testing
