#include "precision/KForm_Rounding.hpp"
#include "smoothing/direct/KForm_PseudoInverse.hpp"
#include "support/KForm_LaneMatrices.hpp"

namespace KForm::Testing {
namespace {

struct DensePseudoInverse {
  Table X;
  int dropped;
  int entries;
};

/// Of a matrix with a table for each lane. Zeros are stored too.
DensePseudoInverse pseudoInverseOfLanes(const std::vector<Table>& lanes, const std::vector<double>& bounds,
                                        std::optional<double> tolerance) {
  const int n = lanes.front().rows;
  std::vector<int> offsets = {0};
  std::vector<GlobalIndex> columns;
  std::vector<double> values;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      columns.push_back(j);
      for (const Table& lane : lanes) values.push_back(lane(i, j));
    }
    offsets.push_back((i + 1) * n);
  }
  const GlobalRows A{n, static_cast<int>(lanes.size()), toDevice("offsets", offsets),
                     toDevice("columns", columns), toDevice("values", values)};
  const PseudoInverse inverse = pseudoInverse(A, bounds, tolerance);
  return {laneOf(inverse.matrix, n * A.lanes, 0), inverse.dropped, inverse.matrix.entries()};
}

/// A full matrix whose eigenvalues are zero or of one size.
Table semiDefiniteOfRank(int n, int rank, unsigned seed) {
  Table B = randomTable(rank, n, seed);
  for (int i = 0; i < rank; ++i) B(i, i) += n;
  return times(flipped(B), B);
}

Table diagonalTable(const std::vector<double>& values) {
  Table table(static_cast<int>(values.size()), static_cast<int>(values.size()));
  for (int i = 0; i < table.rows; ++i) table(i, i) = values[i];
  return table;
}

std::vector<double> diagonalTimes(double factor, const Table& A) {
  std::vector<double> values(A.rows);
  for (int i = 0; i < A.rows; ++i) values[i] = factor * A(i, i);
  return values;
}

/// With four eigenvalues, and bounds of 1: those above `least` are inverted, and so many count as zero.
void expectInvertedAbove(double least, int dropped, const std::vector<double>& eigenvalues,
                         std::optional<double> tolerance) {
  SCOPED_TRACE(testing::PrintToString(eigenvalues));
  Table reflection = diagonalTable({1, 1, 1, 1});
  for (double& value : reflection.values) value -= 0.5;
  const auto withSpectrum = [&](const std::vector<double>& values) {
    return times(reflection, times(diagonalTable(values), reflection));
  };
  std::vector<double> inverses = eigenvalues;
  for (double& value : inverses) value = value > least ? 1 / value : 0;
  const auto result = pseudoInverseOfLanes({withSpectrum(eigenvalues)}, {1, 1, 1, 1}, tolerance);
  EXPECT_TRUE(areClose(result.X, withSpectrum(inverses), 1e-6));
  EXPECT_EQ(result.dropped, dropped);
}

}  // namespace

TEST(PseudoInverses, MeetPenrosesIdentitiesInTheScaledInnerProduct) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 generator(seed);
    const int n = randomBetween(1, 16, generator);
    const int rank = seed % 3 == 0 ? n : randomBetween(1, n, generator);
    const Table A = semiDefiniteOfRank(n, rank, seed);
    const auto tolerance = seed % 2 == 0 ? std::optional(1e-10) : std::nullopt;
    std::vector<double> bounds = diagonalTimes(tolerance ? 1 : assemblyRounding, A);
    for (double& bound : bounds) bound *= randomBetween(1, 3, generator);
    const auto result = pseudoInverseOfLanes({A}, bounds, tolerance);
    const Table& X = result.X;
    EXPECT_EQ(result.dropped, n - rank);
    EXPECT_TRUE(areClose(X, flipped(X), 1e-14));
    EXPECT_TRUE(areClose(times(A, times(X, A)), A, 1e-9));
    EXPECT_TRUE(areClose(times(X, times(A, X)), X, 1e-9));
    // The projection X A is orthogonal in the inner product that the bounds define.
    const Table weighted = times(diagonalTable(bounds), times(X, A));
    EXPECT_TRUE(areClose(weighted, flipped(weighted), 1e-9));
  }
}

TEST(PseudoInverses, FollowAnyScalingOfTheUnknowns) {
  const Table T = diagonalTable({1e-60, 3, 1e60, 1e-20, 1e-7, 1e33});
  for (const int rank : {3, 6}) {
    const Table A = semiDefiniteOfRank(6, rank, 1);
    for (const auto tolerance : {std::optional(1e-10), std::optional<double>()}) {
      const auto inverseOf = [&](const Table& B) {
        return pseudoInverseOfLanes({B}, diagonalTimes(tolerance ? 1 : assemblyRounding, B), tolerance);
      };
      const auto ofScaled = inverseOf(times(T, times(A, T)));
      EXPECT_TRUE(areClose(times(T, times(ofScaled.X, T)), inverseOf(A).X, 1e-10)) << rank;
      EXPECT_EQ(ofScaled.dropped, 6 - rank);
    }
  }
}

// In lane 0, row 3 is empty. In lane 1, row 2 has a bound of zero. Neither counts as dropped.
TEST(PseudoInverses, KeepLanesAndComponentsApart) {
  const auto result =
      pseudoInverseOfLanes({tableOf({{1, 0, -1, 0}, {0, 4, 0, 0}, {-1, 0, 1, 0}, {0, 0, 0, 0}}),
                            tableOf({{2, 1, 0, 0}, {1, 1, 0, 0}, {0, 0, 7, 0}, {0, 0, 0, 5}})},
                           {1, 1, 1, 1, 1, 0, 1, 1}, 1e-10);
  const Table lanes[] = {tableOf({{0.25, 0, -0.25, 0}, {0, 0.25, 0, 0}, {-0.25, 0, 0.25, 0}, {0, 0, 0, 0}}),
                         tableOf({{1, -1, 0, 0}, {-1, 2, 0, 0}, {0, 0, 0, 0}, {0, 0, 0, 0.2}})};
  Table expected(8, 8);
  for (int u = 0; u < 8; ++u) {
    for (int v = u % 2; v < 8; v += 2) expected(u, v) = lanes[u % 2](u / 2, v / 2);
  }
  EXPECT_TRUE(areClose(result.X, expected, 1e-14));
  EXPECT_EQ(result.dropped, 1);
  EXPECT_EQ(result.entries, 10);
}

TEST(PseudoInverses, DropTheEigenvaluesUpToTheTolerance) {
  for (const auto& [tolerance, dropped] : {std::pair(1e-8, 0), {1e-5, 1}, {1e-2, 2}, {5.0, 4}})
    expectInvertedAbove(tolerance, dropped, {1e-6, 1e-3, 1, 2}, tolerance);
}

TEST(PseudoInverses, WithoutAToleranceDropWhatIsNearTheBounds) {
  expectInvertedAbove(2, 1, {1.5, 100, 1e3, 1e4}, std::nullopt);
  expectInvertedAbove(2, 0, {5, 100, 1e3, 1e4}, std::nullopt);
}

TEST(PseudoInverses, ANegativeEigenvalueRaisesTheThresholdOnlyIfItMayBeRounding) {
  expectInvertedAbove(3 * roundingMargin, 2, {-3, 20, 100, 1e4}, std::nullopt);
  expectInvertedAbove(0, 0, {-1e9, 20, 100, 1e4}, std::nullopt);
  expectInvertedAbove(0, 0, {-3, 20, 100, 1e4}, 1e-3);
}

}  // namespace KForm::Testing
