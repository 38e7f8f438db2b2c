#include "mesh/KForm_Gallery.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {
namespace {

HostProblem ofOrder(const std::string& mesh, int p, const std::string& stiffness, const std::string& mass) {
  return meshProblem({mesh, "curl-curl", {stiffness}, {mass}, {}, 0, {}, p});
}

/// How many eigenvalues of the pencil lie below the shift, by Sylvester's law. Constrained rows do not count.
int eigenvaluesBelow(double shift, const HostMatrix& K, const HostMatrix& M) {
  Table A = dense(K);
  const Table mass = dense(M);
  for (std::size_t e = 0; e < A.values.size(); ++e) A.values[e] -= shift * mass.values[e];
  int count = 0;
  for (int k = 0; k < A.rows; ++k) {
    if (K.offsets[k + 1] - K.offsets[k] == 1) continue;
    count += A(k, k) < 0 ? 1 : 0;
    for (int j = k + 1; j < A.rows; ++j) {
      for (int i = j; i < A.rows; ++i) A(i, j) -= A(j, k) / A(k, k) * A(i, k);
    }
  }
  return count;
}

}  // namespace

TEST(HighOrderAssembly, TheOrderZeroWithinItIsWhitneys) {
  const HostProblem high = ofOrder("square:3", 4, "2", "3");
  const HostMatrix E = lowestOrderEmbedding(high);
  EXPECT_TRUE(areClose(dense(product(transposed(E), product(high.A, E))),
                       dense(ofOrder("square:3", 0, "2", "3").A), 1e-13));
}

// The unit square's resonances are pi^2 twice, and then 2 pi^2.
TEST(HighOrderAssembly, ItHasTheGradientsAndTheResonancesOfTheSquare) {
  for (const auto& [p, accuracy] : {std::pair(3, 1e-2), {6, 1e-6}, {9, 1e-9}}) {
    const HostMatrix K = ofOrder("tri:2", p, "1", "0").A;
    const HostMatrix M = ofOrder("tri:2", p, "0", "1").A;
    const int gradients = (2 * p + 1) * (2 * p + 1);  // The inner nodes of the degree p + 1.
    EXPECT_EQ(eigenvaluesBelow(0.01, K, M), gradients) << p;
    EXPECT_EQ(eigenvaluesBelow(M_PI * M_PI * (1 - accuracy), K, M), gradients) << p;
    EXPECT_EQ(eigenvaluesBelow(M_PI * M_PI * (1 + accuracy), K, M), gradients + 2) << p;
  }
}

TEST(HighOrderAssembly, OtherCellsAndSystemsAreRefused) {
  EXPECT_TRUE(refuses([] { ofOrder("quad:2", 2, "1", "1"); }, {"triangles", "--embedding"}));
  EXPECT_TRUE(refuses(
      [] {
        meshProblem({"tri:2", "div-grad", {}, {}, {}, 0, {}, 2});
      },
      {"--order", "div-grad"}));
}

}  // namespace KForm::Testing
