#include "aggregation/KForm_GraphAggregation.hpp"
#include "input/KForm_UserData.hpp"
#include "methods/auxiliary/KForm_LaneProlongator.hpp"
#include "methods/auxiliary/KForm_SmoothedProlongator.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

struct LaneLevels {
  SystemPtr fine;
  TransferPtr transfer;
  SystemPtr lanes;

  explicit LaneLevels(const MeshSystem& description) {
    const Problem problem = distribute(meshProblem(description), world());
    fine = std::make_shared<System>(problem.A);
    const UserData data{
        {problem.derivatives.begin(), problem.derivatives.end()}, problem.coordinates, {}, problem.degree};
    transfer = laneTransfer(*fine, cochainsOf(*fine, data));
    lanes = coarseSystem(*fine, *transfer, 1e-12);
  }

  long long activeIn(int lane) const {
    const auto diagonal = toHost(lanes->diagonal());
    long long count = 0;
    for (std::size_t u = lane; u < diagonal.size(); u += lanes->lanes()) count += diagonal[u] != 0 ? 1 : 0;
    return sumOverRanks(*world(), count);
  }
};

}  // namespace

TEST(LaneTransfer, TheCoarseSystemIsTheGalerkinProductWithinEachLane) {
  for (const char* system : {"curl-curl", "grad-div"}) {
    const LaneLevels levels({"tet:2", system, {}, {}, {"1"}});
    const Table P = everywhere(*levels.transfer->assembled());
    Table expected = times(flipped(P), times(everywhere(*levels.fine->assembled()), P));
    for (int i = 0; i < expected.rows; ++i) {
      for (int j = 0; j < expected.rows; ++j) expected(i, j) *= (i - j) % levels.lanes->lanes() == 0 ? 1 : 0;
    }
    const auto apply = [&](const auto& X, auto& Y) { levels.lanes->apply(X, Y, 1, 0); };
    EXPECT_TRUE(areClose(matrixOf(levels.lanes->unknowns(), apply), expected, 1e-13)) << system;
  }
}

TEST(LaneTransfer, PotentialsAreOnExactlyWhereTheyHaveMassAndNoConstraint) {
  EXPECT_EQ(LaneLevels({"hex:4", "curl-curl", {}, {}, {"none"}}).activeIn(3), 125);
  EXPECT_EQ(LaneLevels({"hex:4"}).activeIn(3), 27);
  const LaneLevels singular({"hex:4", "curl-curl", {}, {"0"}, {"none"}});
  EXPECT_EQ(singular.activeIn(3), 0);
  EXPECT_EQ(singular.activeIn(0), 125);
}

TEST(SmoothedTransfer, ReproducesTheKernelOfALaplacian) {
  const auto A = std::make_shared<System>(
      distribute(meshProblem({"tri:9", "div-grad", {}, {"0"}, {"none"}}), world()).A);
  const Table P = everywhere(*smoothedTransfer(*A, standardAggregates(*A, 0.05), {}, 1.5)->assembled());
  EXPECT_LT(P.columns, P.rows / 3);
  Table ones(P.columns, 1);
  std::fill(ones.values.begin(), ones.values.end(), 1);
  for (const double value : times(P, ones).values) EXPECT_NEAR(value, 1, 1e-14);
}

}  // namespace KForm::Testing
