#include "smoothing/patch/KForm_PatchKernels.hpp"
#include "support/KForm_LaneMatrices.hpp"

namespace KForm::Testing {

TEST(Patches, EachSolvesItsOwnBlockExactly) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    std::mt19937 generator(seed);
    const int n = randomBetween(2, 200, generator);
    const HostMatrix host = randomDefinite(n, generator);
    std::vector<int> patchOfRow(n);
    for (int& patch : patchOfRow) patch = randomBetween(0, 1, generator);
    std::vector<double> groups(n);
    for (double& group : groups) group = randomBetween(0, static_cast<int>(seed * seed), generator);
    const Sparse A = withScaledLanes(host, 1);
    const Numbering rows{0, n, {}};
    const PatchFactors factors = Kernels::factorisePatches(
        testContext(),
        Kernels::transpose(testContext(), Kernels::selection(toDevice("patches", patchOfRow)), 2),
        toDevice("groups", groups), rows, A, rows, {1e-15, true});
    EXPECT_EQ(factors.dropped, 0);
    const auto b = randomArray(n, seed);
    const auto x = filled("x", n, 0.0);
    for (const int patch : {0, 1}) {
      Kernels::relaxPatches(testContext(), factors, filled("patch", 1, patch), 1, false, A, b, x);
      const Table image = product(host, laneOf(x, 1, 0));
      const Table expected = laneOf(b, 1, 0);
      for (int i = 0; i < n; ++i) {
        if (patchOfRow[i] != patch) continue;
        // The host holds these factors in single precision.
        EXPECT_NEAR(image(i, 0), expected(i, 0), testContext().onDevicePath() ? 1e-12 : 1e-5) << seed;
      }
    }
  }
}

TEST(PatchFactors, KeepDoublePrecisionWhereSinglesWouldSpoilTheSolve) {
  // A path's Laplacian with a tiny mass, whose constant has only that energy. The other cases leave the range
  // of singles.
  constexpr int n = 21;
  for (const auto& [mass, scale] : {std::pair(1e-11, 1.0), {1.0, 1e-90}, {1.0, 1e90}}) {
    Table matrix(n, n);
    for (int i = 0; i < n; ++i) {
      matrix(i, i) = scale * ((i == 0 || i == n - 1 ? 1 : 2) + mass);
      if (i > 0) matrix(i, i - 1) = matrix(i - 1, i) = -scale;
    }
    const Sparse A = withScaledLanes(sparseOf(matrix), 1);
    const Numbering rows{0, n, {}};
    const PatchFactors factors = Kernels::factorisePatches(
        testContext(), Kernels::transpose(testContext(), Kernels::selection(filled("patches", n, 0)), 1),
        filled("groups", n, 0.0), rows, A, rows, {1e-15, true});
    EXPECT_EQ(toHost(factors.isSingle).front(), 0);
    const auto x = filled("x", n, 0.0);
    Kernels::relaxPatches(testContext(), factors, filled("patch", 1, 0), 1, false, A,
                          filled("b", n, scale * mass), x);
    for (const double value : toHost(x)) EXPECT_NEAR(value, 1, 1e-15 / mass * n) << scale;
  }
}

TEST(PatchFactors, OfAPathHaveShortRowsOnTheHostWhateverTheKeys) {
  constexpr int n = 101;
  Table matrix(n, n);
  std::vector<double> keys;
  for (int i = 0; i < n; ++i) {
    matrix(i, i) = 3;
    if (i > 0) matrix(i, i - 1) = matrix(i - 1, i) = -1;
    keys.push_back(i * 37 % n);
  }
  const Sparse A = withScaledLanes(sparseOf(matrix), 1);
  const Numbering rows{0, n, {}};
  const PatchFactors factors = Kernels::factorisePatches(
      testContext(), Kernels::transpose(testContext(), Kernels::selection(filled("patches", n, 0)), 1),
      toDevice("groups", keys), rows, A, rows, {1e-15, true});
  EXPECT_TRUE(testContext().onDevicePath() || factors.doubles.size() == 2 * n - 1) << factors.doubles.size();
}

TEST(PatchFactors, PassOverMembersThatAreAllButDependent) {
  // The Gram matrix of (1, 0), (1, 1e-5) and (0, 1). The first two would give (0, 1) as 1e5 times their
  // difference.
  const double vectors[3][2] = {{1, 0}, {1, 1e-5}, {0, 1}};
  Table matrix(3, 3);
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) matrix(i, j) = vectors[i][0] * vectors[j][0] + vectors[i][1] * vectors[j][1];
  }
  const Sparse A = withScaledLanes(sparseOf(matrix), 1);
  const Numbering rows{0, 3, {}};
  const Sparse patch{1, 1, toDevice<int>("offsets", {0, 3}), Kernels::sequence(3), filled("ones", 3, 1.0)};
  const PatchFactors factors =
      Kernels::factorisePatches(testContext(), patch, filled("groups", 3, 0.0), rows, A, rows, {1e-15, true});
  EXPECT_EQ(factors.dropped, 1);
  const auto x = filled("x", 3, 0.0);
  Kernels::relaxPatches(testContext(), factors, filled("patch", 1, 0), 1, false, A,
                        toDevice<double>("b", {0, 1e-5, 1}), x);
  EXPECT_EQ(toHost(x), (std::vector<double>{0, 0, 1}));
}

}  // namespace KForm::Testing
