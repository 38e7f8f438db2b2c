#include <set>

#include "aggregation/KForm_GraphAggregation.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "papers/KForm_Anisotropy.hpp"
#include "papers/KForm_IterationTables.hpp"
#include "papers/KForm_NetworkTables.hpp"
#include "support/KForm_Iterations.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {

using namespace Papers;

namespace {

/// The thesis's factors are the (N + 1)-th root of the reduction in N iterations. Threads sweep blocks of
/// rows, which is not its smoother, and keep the N-th.
double thesisWorkPerDigit(const Measured& ours) {
  if (ExecutionSpace().concurrency() > 1) return ours.workPerDigit;
  return ours.workPerDigit * (ours.iterations + 1) / ours.iterations;
}

}  // namespace

TEST(PublishedTables, TheSmallestSizeOfEachRowIsWithin15Percent) {
  int rows = 0;
  for (const auto& table : publishedTables()) {
    for (const Row& row : table.rows) {
      if (row.mesh != "quad:250" && row.mesh != "hex:25") continue;
      const Problem problem = problemOn(loadMesh(row.mesh), row.system, row.form, world());
      const Measured ours = measure(problem, Teuchos::ParameterList().set("method", table.method));
      EXPECT_TRUE(ours.converged);
      EXPECT_EQ(ours.unknowns, row.published.unknowns);
      EXPECT_LE(thesisWorkPerDigit(ours), 1.15 * row.published.workPerDigit)
          << table.name << " " << row.system << " " << row.form;
      ++rows;
    }
  }
  EXPECT_EQ(rows, 30);
}

TEST(PublishedTables, ZeroRowsAndTheFactorFallWithTheSmoothersDegree) {
  for (const auto& [mesh, form] : {std::pair("quad:90", 1), {"hex:18", 1}, {"hex:18", 2}}) {
    const Problem problem = problemOn(loadMesh(mesh), "DtMD", form, world());
    std::vector<double> zeros;
    std::vector<double> factors;
    for (int degree = 0; degree <= 3; ++degree) {
      zeros.push_back(percentZeroRows(problem, degree));
      factors.push_back(
          measure(problem, Teuchos::ParameterList().set("method", "csa").set("csa: degree", degree))
              .convergence);
    }
    EXPECT_TRUE(std::is_sorted(zeros.rbegin(), zeros.rend())) << mesh;
    EXPECT_LT(zeros.back(), zeros.front() / 2) << mesh;
    EXPECT_TRUE(std::is_sorted(factors.rbegin(), factors.rend())) << mesh;
  }
}

TEST(PublishedTables, KsaBeatsCsaOnUnstructuredTetrahedra) {
  const Problem problem = problemOn(loadMesh("rocket:9"), "DtMD", 1, world());
  EXPECT_LT(measure(problem, Teuchos::ParameterList().set("method", "ksa")).convergence,
            measure(problem, Teuchos::ParameterList().set("method", "csa")).convergence);
}

TEST(PublishedTables, TheEvolutionMeasureFollowsTheAnisotropy) {
  constexpr int side = 23;
  for (const auto& [angle, step] : {std::pair(0, 1), {90, side}}) {
    const Problem problem = distribute(anisotropicDiffusion(side + 1, 1e-3, angle), world());
    const Matrix graph = evolutionGraph(System(defaultContext(), problem.A), 4);
    const GlobalRows rows = globalRows(graph);
    const auto offsets = toHost(rows.offsets);
    const auto columns = toHost(rows.columns);
    for (int r = 0; r < rows.rows; ++r) {
      const GlobalIndex i = graph.rows->getGlobalElement(r);
      if (std::max(std::abs(i % side - side / 2), std::abs(i / side - side / 2)) > side / 2 - 2) continue;
      EXPECT_EQ(std::set(columns.begin() + offsets[r], columns.begin() + offsets[r + 1]),
                (std::set{i - step, i, i + step}))
          << angle;
    }
    EXPECT_LT(2 * measure(problem, aggregationSettings(0, true)).iterations,
              measure(problem, aggregationSettings(0, false)).iterations)
        << angle;
  }
}

TEST(PublishedTables, SmallNetworksAreWithin15Percent) {
  int rows = 0;
  for (const auto& table : networkTables()) {
    for (const NetworkRow& row : table.rows) {
      if (row.published.unknowns > 25000) continue;
      const Measured ours = measure(row, table.dimension, world());
      EXPECT_TRUE(ours.converged);
      EXPECT_LE(thesisWorkPerDigit(ours), 1.15 * row.published.workPerDigit)
          << table.name << " " << row.form << " " << row.points;
      ++rows;
    }
  }
  EXPECT_EQ(rows, 13);
}

TEST(PublishedTables, SingularLaplaciansConvergeToo) {
  for (const int points : {100, 125, 150, 175, 200, 250, 300, 500}) {
    for (const int dimension : {2, 3}) {
      const Measured ours = measure({dimension - 1, points, 3 - dimension, {}}, dimension, world());
      EXPECT_TRUE(ours.converged) << points << " in " << dimension;
      EXPECT_TRUE(tookMeasuredIterations(ours.iterations, Map(points, 0, world())))
          << points << " in " << dimension;
    }
  }
}

TEST(PublishedIterations, BoonensAreMetWithin2AndLaisWithin20Percent) {
  auto tables = laiTables();
  tables.push_back(boonenTable());
  int cells = 0;
  for (const auto& table : tables) {
    for (const IterationRow& row : table.rows) {
      for (std::size_t c = 0; c < row.cells.size() && row.isSmall; ++c, ++cells) {
        const int ours = row.cells[c].measure(world()).iterations;
        const int published = row.cells[c].published;
        EXPECT_GT(ours, 0);
        EXPECT_LE(ours, table.name == "lai" ? 1.2 * published : published + 2)
            << table.title << ", " << row.name << ", " << c;
      }
    }
  }
  EXPECT_EQ(cells, 31);
}

}  // namespace KForm::Testing
