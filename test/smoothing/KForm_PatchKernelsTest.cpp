#include "smoothing/KForm_PatchKernels.hpp"
#include "support/KForm_LaneMatrices.hpp"

namespace KForm::Testing {

TEST(Patches, EachSolvesItsOwnBlockExactly) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    std::mt19937 generator(seed);
    const int n = randomBetween(2, 70, generator);
    const HostMatrix host = randomDefinite(n, generator);
    std::vector<int> patchOfRow(n);
    for (int& patch : patchOfRow) patch = randomBetween(0, 1, generator);
    const Sparse A = withScaledLanes(host, 1);
    const Numbering rows{0, n, {}};
    const PatchFactors factors =
        Kernels::factorisePatches(Kernels::transpose(Kernels::selection(toDevice("patches", patchOfRow)), 2),
                                  rows, A, rows, {1e-15, true});
    EXPECT_EQ(factors.dropped, 0);
    const auto b = randomArray(n, seed);
    const auto x = filled("x", n, 0.0);
    for (const int patch : {0, 1}) {
      Kernels::relaxPatches(factors, filled("patch", 1, patch), A, n, b, {}, x);
      const Table image = product(host, laneOf(x, 1, 0));
      const Table expected = laneOf(b, 1, 0);
      for (int i = 0; i < n; ++i) {
        if (patchOfRow[i] != patch) continue;
        EXPECT_NEAR(image(i, 0), expected(i, 0), 1e-12) << seed;
      }
    }
  }
}

}  // namespace KForm::Testing
