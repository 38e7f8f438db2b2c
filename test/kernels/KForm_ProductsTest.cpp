#include "kernels/KForm_Apply.hpp"
#include "kernels/KForm_LaneMatrices.hpp"
#include "kernels/KForm_Products.hpp"
#include "kernels/KForm_Runs.hpp"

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

TEST(Products, RunsOfColumnsChangeNothing) {
  for (int length = 1; length <= maxLanes; ++length) {
    std::mt19937 generator(length);
    const HostMatrix A = randomMatrix(30, 30, 3, generator);
    const Sparse B = Kernels::lanesAsRuns(withScaledLanes(randomMatrix(30, 7, 2, generator), length));
    EXPECT_EQ(Kernels::runsAsLanes(B, 7 * length).lanes, length);
    Table expected = times(dense(A), laneOf(B, 7 * length, 0));
    EXPECT_TRUE(areClose(laneOf(Kernels::multiply(withScaledLanes(A, 1), B, 7 * length), 7 * length, 0),
                         expected, 1e-14));

    Sparse masked = B;
    masked.values = allocate<double>("values", B.values.size());
    Kernels::multiplyOnPattern(withScaledLanes(A, 1), B, 7 * length, masked.values);
    const Table pattern = laneOf(B, 7 * length, 0);
    for (std::size_t i = 0; i < pattern.values.size(); ++i)
      expected.values[i] *= pattern.values[i] != 0 ? 1 : 0;
    EXPECT_TRUE(areClose(laneOf(masked, 7 * length, 0), expected, 1e-14));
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
