#include "linalg/KForm_ApplyKernels.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "linalg/KForm_ProductKernels.hpp"
#include "support/KForm_LaneMatrices.hpp"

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
    const Sparse AP = Kernels::multiply(testContext(), withScaledLanes(A, lanes), lanesOfP, m);
    const Sparse RAP =
        Kernels::galerkinProduct(testContext(), lanesOfP, m, withScaledLanes(A, 1), lanesOfP, m);
    const Sparse twice = Kernels::add(testContext(), lanesOfP, lanesOfP, m);
    const Table expected = times(dense(A), dense(P));
    for (int l = 0; l < lanes; ++l) {
      const double factor = 1.0 / ((l + 1) * (l + 1));
      EXPECT_TRUE(areClose(laneOf(twice, m, l, 0.5 / (l + 1)), dense(P), 1e-14)) << seed;
      EXPECT_TRUE(areClose(laneOf(AP, m, l, factor), expected, 1e-14)) << seed;
      EXPECT_TRUE(areClose(laneOf(RAP, m, l, factor), times(flipped(dense(P)), expected), 1e-14)) << seed;
    }
  }
}

TEST(Products, AreTheSameWhenThreadsShareTheRows) {
  constexpr int n = 20000;
  constexpr int m = 900;
  std::mt19937 generator(1);
  HostMatrix A;
  HostMatrix P;
  for (auto [matrix, columns] : {std::pair(&A, n), {&P, m}}) {
    std::vector<Triplet> entries;
    for (const double value : randomTable(3 * n, 1, columns).values)
      entries.push_back(
          {randomBetween(0, n - 1, generator), randomBetween(0, columns - 1, generator), value});
    *matrix = fromTriplets(n, columns, entries);
  }
  const Sparse lanesOfP = withScaledLanes(P, 4);
  const Sparse RAP = Kernels::galerkinProduct(testContext(), lanesOfP, m, withScaledLanes(A, 1), lanesOfP, m);
  EXPECT_TRUE(areClose(laneOf(RAP, m, 2, 1.0 / 9), dense(product(transposed(P), product(A, P))), 1e-13));
}

TEST(Products, WideProlongatorsGiveTheSameGalerkinProduct) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::mt19937 generator(seed);
    // The large ones are shared among threads, and have empty columns.
    const int n = randomBetween(1, 60, generator);
    const int m = seed % 4 == 0 ? 2000 : randomBetween(8, 70, generator);
    const HostMatrix A = randomMatrix(n, n, 4, generator);
    const HostMatrix left = randomMatrix(n, m, 12, generator);
    const HostMatrix right = randomMatrix(n, 20, 7, generator);
    const Sparse RAP = Kernels::galerkinProduct(testContext(), withScaledLanes(left, 1), m,
                                                withScaledLanes(A, 1), withScaledLanes(right, 1), 20);
    EXPECT_TRUE(areClose(laneOf(RAP, 20, 0), dense(product(transposed(left), product(A, right))), 1e-13))
        << seed;
  }
}

TEST(Products, RowsThatTheSampleMissesStillFit) {
  constexpr int n = 3000;
  for (const int heavy : {0, 1, 1500, n - 1}) {
    HostMatrix A;
    A.columns = n;
    for (; A.rows < n; A.endRow()) {
      for (int j = 0; j < n && A.rows == heavy; ++j) A.append(j, j + 1);
    }
    const Sparse result =
        Kernels::multiply(testContext(), withScaledLanes(A, 1), Kernels::selection(Kernels::sequence(n)), n);
    const auto columns = toHost(result.columns);
    const auto values = toHost(result.values);
    std::vector<double> row(n);
    for (int e = 0; e < result.entries(); ++e) row[columns[e]] = values[e];
    EXPECT_EQ(row, A.values);
    EXPECT_EQ(toHost(result.offsets)[heavy + 1], n);
  }
}

TEST(Products, OnAPatternOfRunsAreThoseOfTheWholeProduct) {
  for (int length = 1; length <= maxLanes + 2; ++length) {
    std::mt19937 generator(length);
    // B has ghost rows, and its third run is one column short, as where a candidate was dropped.
    const HostMatrix A = randomMatrix(25, 30, 3, generator);
    const auto firstOf = [&](int run) { return run * length - (run > 2 && length > 1 ? 1 : 0); };
    const HostMatrix runs = randomMatrix(30, 7, 2, generator);
    HostMatrix B;
    for (B.columns = firstOf(7); B.rows < runs.rows; B.endRow()) {
      for (std::size_t e = runs.offsets[B.rows]; e < runs.offsets[B.rows + 1]; ++e) {
        for (int j = firstOf(runs.indices[e]); j < firstOf(runs.indices[e] + 1); ++j) B.append(j, 1);
      }
    }
    const auto multiplyOnPattern =
        Kernels::productOnPattern(testContext(), withScaledLanes(A, 1), withScaledLanes(B, 1), B.columns);
    for (const unsigned seed : {1, 2}) {
      B.values = randomTable(static_cast<int>(B.values.size()), 1, seed).values;
      const auto result = allocate<double>("product", B.offsets[A.rows]);
      multiplyOnPattern(toDevice("values", B.values), result);
      const auto values = toHost(result);
      const Table whole = times(dense(A), dense(B));
      for (int i = 0; i < A.rows; ++i) {
        for (std::size_t e = B.offsets[i]; e < B.offsets[i + 1]; ++e)
          EXPECT_NEAR(values[e], whole(i, B.indices[e]), 1e-14) << length;
      }
    }
  }
}

TEST(Products, RestrictionIsTheAdjointOfProlongation) {
  for (const auto& [lanes, fineLanes] : {std::pair(4, 1), {4, 4}, {maxLanes, 1}, {maxLanes, maxLanes}}) {
    std::mt19937 generator(lanes);
    const CycleMatrix P = Kernels::forCycle(withScaledLanes(randomMatrix(50, 9, 2, generator), lanes));
    const auto coarse = randomArray(9 * lanes, 1);
    const auto fine = randomArray(50 * fineLanes, 2);
    const auto prolonged = filled("fine", fine.size(), std::nan(""));
    const auto restricted = filled("coarse", coarse.size(), std::nan(""));
    Kernels::prolong(testContext(), P, fineLanes, coarse, prolonged, 2, 0);
    Kernels::restrictTo(P, fineLanes, fine, restricted, 2);
    const double there = innerProduct(laneOf(prolonged, 1, 0), laneOf(fine, 1, 0));
    EXPECT_GT(std::abs(there), 0.01);
    EXPECT_NEAR(innerProduct(laneOf(restricted, 1, 0), laneOf(coarse, 1, 0)), there, 1e-12);
    const auto byRows = filled("coarse", coarse.size(), std::nan(""));
    Kernels::restrictByRows(testContext(),
                            Kernels::forCycle(Kernels::transpose(testContext(), Kernels::forSetUp(P), 9)),
                            fineLanes, fine, byRows, 2);
    EXPECT_TRUE(areClose(laneOf(byRows, 1, 0), laneOf(restricted, 1, 0), 1e-14));
  }
}

TEST(Products, WithAVectorMatchDenseOnesForRowsOfAnyLength) {
  std::mt19937 generator(3);
  for (const int perRow : {0, 1, 7, 30, 300}) {
    const HostMatrix host = randomMatrix(randomBetween(1, 600, generator), 400, perRow, generator);
    for (const int lanes : {1, 4, maxLanes}) {
      const auto x = randomArray(host.columns * lanes, 1);
      const auto y = filled("y", static_cast<std::size_t>(host.rows) * lanes, std::nan(""));
      Kernels::apply(testContext(), withScaledLanes(host, lanes), x, 1.0 / lanes, y, 0, y);
      EXPECT_TRUE(areClose(laneOf(y, lanes, lanes - 1), product(host, laneOf(x, lanes, lanes - 1)), 1e-13))
          << perRow;
    }
  }
}

TEST(Products, ATransposeHasSortedRowsOfAnyLength) {
  std::mt19937 generator(4);
  for (const int columns : {1, 3, 50, 2000}) {
    const HostMatrix host = randomMatrix(3000, columns, 2, generator);
    const HostMatrix expected = transposed(host);
    const Sparse result = Kernels::transpose(testContext(), withScaledLanes(host, 1), columns);
    EXPECT_EQ(toHost(result.columns), expected.indices) << columns;
    EXPECT_EQ(toHost(result.values), expected.values) << columns;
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
