#include <array>

#include "aggregation/KForm_GraphAggregation.hpp"
#include "aggregation/KForm_SmoothedProlongator.hpp"
#include "input/KForm_UserData.hpp"
#include "methods/auxiliary/KForm_LaneProlongator.hpp"
#include "precision/KForm_CoarseSystem.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

struct LaneLevels {
  SystemPtr fine;
  TransferPtr transfer;
  SystemPtr lanes;

  explicit LaneLevels(const MeshSystem& description) {
    const Problem problem = distribute(meshProblem(description), world());
    fine = std::make_shared<System>(defaultContext(), problem.A);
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
      defaultContext(), distribute(meshProblem({"tri:9", "div-grad", {}, {"0"}, {"none"}}), world()).A);
  const Table P = everywhere(*smoothedTransfer(*A, standardAggregates(*A, 0.05), {}, 1.5)->assembled());
  EXPECT_LT(P.columns, P.rows / 3);
  Table ones(P.columns, 1);
  std::fill(ones.values.begin(), ones.values.end(), 1);
  for (const double value : times(P, ones).values) EXPECT_NEAR(value, 1, 1e-14);
}

TEST(SmoothedTransfer, KeepsAConstantThatOnlyTheFilteredEntriesHoldTogether) {
  // The first lane joins node 0 to node 2. In the last, it forms a floating conductor with node 1.
  const std::vector<std::array<double, 2>> entries = {
      {1, 1 + 2e-6}, {-1e-3, -1}, {-0.9, -1e-6}, {-1e-3, -1}, {1, 1}, {-0.9, -1e-6}, {1, 1e-6}};
  std::vector<double> values;
  for (const auto& [first, last] : entries) values.insert(values.end(), {first, 0, 0, last});
  const MapPtr rows = contiguousMap(3, world());
  const System A(
      blockDiagonal(defaultContext(), rows, rows,
                    {3, 4, toDevice("offsets", std::vector{0, 3, 5, 7}),
                     toDevice("columns", std::vector{0, 1, 2, 0, 1, 0, 2}), toDevice("values", values)}));
  const Sparse P = smoothedTransfer(A, {3, Kernels::sequence(3)}, {}, 1.5)->matrix().local;
  const auto weights = toHost(P.values);
  double sum = 0;
  for (int e = 0; e < toHost(P.offsets)[1]; ++e) sum += weights[4 * e + 3];
  EXPECT_NEAR(sum, 1, 1e-5);
}

TEST(Transfer, OfShortRowsActsAsItsMatrix) {
  const Problem problem = distribute(meshProblem({"tet:2"}), world());
  const Transfer transfer(System(defaultContext(), problem.A), problem.derivatives.front());
  MultiVector coarse(transfer.coarseUnknowns(), 1);
  fillProbe(0, coarse);
  for (const double beta : {0.0, 1.0, -2.0}) {
    MultiVector fine(transfer.fineUnknowns(), 1);
    fillProbe(1, fine);
    MultiVector expected(fine, Teuchos::Copy);
    problem.derivatives.front()->apply(coarse, expected, Teuchos::NO_TRANS, 3, beta);
    transfer.prolong(coarse, fine, 3, beta);
    EXPECT_TRUE(areClose(everywhere(fine), everywhere(expected), 1e-14));
    MultiVector sums(coarse.getMap(), 1);
    MultiVector expectedSums(coarse.getMap(), 1);
    problem.derivatives.front()->apply(fine, expectedSums, Teuchos::TRANS, 3, 0);
    transfer.restrictTo(fine, sums, 3);
    EXPECT_TRUE(areClose(everywhere(sums), everywhere(expectedSums), 1e-14));
  }
}

}  // namespace KForm::Testing
