#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_Lanes.hpp"
#include "smoothing/point/KForm_SweepKernels.hpp"
#include "smoothing/point/KForm_SweepOrderKernels.hpp"
#include "support/KForm_LaneMatrices.hpp"

namespace KForm::Testing {
namespace {

/// Gauss-Seidel as a textbook has it.
void relax(const Table& A, const Table& b, Table& x, bool isForward) {
  for (int step = 0; step < A.rows; ++step) {
    const int i = isForward ? step : A.rows - 1 - step;
    double rest = b(i, 0);
    for (int j = 0; j < A.rows; ++j) rest -= A(i, j) * x(j, 0);
    x(i, 0) += rest / A(i, i);
  }
}

}  // namespace

TEST(Sweeps, OneBlockIsTextbookGaussSeidel) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::mt19937 generator(seed);
    const int lanes = std::array{1, 4, maxLanes}[seed % 3];
    const int n = randomBetween(1, 40, generator);
    const Sparse A = withScaledLanes(randomDefinite(n, generator), lanes);
    const SplitMatrix parts = Kernels::split(A, Kernels::diagonalOf(A), {n, 1});
    const auto b = randomArray(n * lanes, seed);
    const auto x = filled("x", b.size(), std::nan(""));
    const auto partial = Kernels::converted<double, double>("partial", b);
    Kernels::sweepForward(parts, true, x, partial);
    Kernels::sweepBackward(parts, true, x, partial);
    const auto whole = Kernels::converted<double, double>("whole residual", b);
    Kernels::subtractInner(parts, x, whole);
    for (int l = 0; l < lanes; ++l) {
      Table expected(n, 1);
      for (const bool isForward : {true, false})
        relax(laneOf(A, n, l), laneOf(b, lanes, l), expected, isForward);
      EXPECT_TRUE(areClose(laneOf(x, lanes, l), expected, lanes == 1 ? 1e-14 : 1e-6)) << seed;
      const Table image = product(sparseOf(laneOf(A, n, l)), laneOf(x, lanes, l));
      for (const auto& r : {partial, whole}) {
        Table sum = laneOf(r, lanes, l);
        for (int i = 0; i < n; ++i) sum(i, 0) += image(i, 0);
        EXPECT_TRUE(areClose(sum, laneOf(b, lanes, l), lanes == 1 ? 1e-13 : 1e-6)) << seed;
      }
    }
  }
}

TEST(Sweeps, InAColouredOrderAreThoseOfThePermutedMatrix) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    std::mt19937 generator(seed);
    // The last matrix is full, and needs more colours than there are.
    const int n = seed == 5 ? 50 : randomBetween(1, 700, generator);
    HostMatrix host = randomDefinite(n, generator);
    if (seed == 5) {
      const Table B = randomTable(n, n, seed);
      host = sum(host, sparseOf(times(flipped(B), B)));
    }
    const Sparse A = withScaledLanes(host, 1);
    const auto order = Kernels::colouredOrder(A, {n, 1});
    const auto rows = toHost(order);
    HostMatrix Q;
    for (Q.columns = n; Q.rows < n; Q.endRow()) Q.append(rows[Q.rows], 1);
    const auto b = randomArray(n, seed);
    const auto x = filled("x", n, std::nan(""));
    const auto partial = Kernels::converted<double, double>("partial", b);
    const SplitMatrix parts = Kernels::split(A, Kernels::diagonalOf(A), {n, 1}, order);
    Kernels::sweepForward(parts, true, x, partial);
    Kernels::sweepBackward(parts, false, x, partial);
    Table expected(n, 1);
    for (const bool isForward : {true, false})
      relax(dense(product(Q, product(host, transposed(Q)))), product(Q, laneOf(b, 1, 0)), expected,
            isForward);
    EXPECT_TRUE(areClose(laneOf(x, 1, 0), product(transposed(Q), expected), 1e-13)) << seed;
  }
}

TEST(Sweeps, TheColouredOrderKeepsEachRowInItsBlock) {
  constexpr int n = 1500;
  std::mt19937 generator(3);
  const Kernels::Blocks blocks{n, 2};
  auto rows = toHost(Kernels::colouredOrder(withScaledLanes(randomDefinite(n, generator), 1), blocks));
  EXPECT_FALSE(std::is_sorted(rows.begin(), rows.end()));
  for (const int block : {0, 1})
    std::sort(rows.begin() + blocks.begin(block), rows.begin() + blocks.end(block));
  EXPECT_EQ(rows, toHost(Kernels::sequence(n)));
}

TEST(Sweeps, ConvergeOnAnyNumberOfBlocks) {
  constexpr int n = 60;
  std::mt19937 generator(1);
  const HostMatrix host = randomDefinite(n, generator);
  const Sparse A = withScaledLanes(host, 1);
  const auto b = randomArray(n, 1);
  const auto partial = allocate<double>("partial", n);
  for (const int blocks : {1, 2, 7, n}) {
    const SplitMatrix parts = Kernels::split(A, Kernels::diagonalOf(A), {n, blocks});
    const auto x = filled("x", n, 0.0);
    for (int sweep = 0; sweep < 300; ++sweep) {
      Kokkos::deep_copy(partial, b);
      Kernels::subtractOuter(parts, x, {}, filled("sums", parts.outer.rows, 0.0), partial);
      Kernels::sweepForward(parts, false, x, partial);
    }
    EXPECT_TRUE(areClose(product(host, laneOf(x, 1, 0)), laneOf(b, 1, 0), 1e-10)) << blocks;
  }
}

TEST(Sweeps, SinglePrecisionLanesTakeAnyScale) {
  const auto solution = [](double scale) {
    const Sparse A = withScaledLanes(sparseOf(tableOf({{2 * scale, -scale}, {-scale, 2 * scale}})), 4);
    const auto x = allocate<double>("x", 8);
    Kernels::sweepForward(Kernels::split(A, Kernels::diagonalOf(A), {2, 1}), true, x, filled("b", 8, scale));
    return laneOf(x, 4, 0);
  };
  for (const double scale : {1e-100, 1.0, 1e100})
    EXPECT_TRUE(areClose(solution(scale), tableOf({{0.5}, {0.75}}), 1e-7));
}

TEST(Sweeps, RightSidesSideBySideStayApart) {
  constexpr int n = 50;
  std::mt19937 generator(2);
  const Sparse A = withScaledLanes(randomDefinite(n, generator), 1);
  const SplitMatrix parts = Kernels::split(A, Kernels::diagonalOf(A), {n, 3});
  const auto swept = [&](const Array<double>& partial) {
    auto x = allocate<double>("x", partial.size());
    Kernels::sweepForward(parts, true, x, partial);
    Kernels::subtractOuter(parts, x, {}, filled("sums", partial.size(), 0.0), partial);
    Kernels::sweepBackward(parts, false, x, partial);
    return x;
  };
  const auto together = swept(randomArray(n * sideBySide, 1));
  for (int l = 0; l < sideBySide; ++l) {
    const auto b = toDevice("b", laneOf(randomArray(n * sideBySide, 1), sideBySide, l).values);
    EXPECT_TRUE(areClose(laneOf(together, sideBySide, l), laneOf(swept(b), 1, 0), 1e-14)) << l;
  }
}

}  // namespace KForm::Testing
