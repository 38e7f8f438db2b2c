#include <gtest/gtest.h>

#include "cochain/KForm_Structure.hpp"
#include "cochain/KForm_ThinCells.hpp"
#include "mesh/KForm_Gallery.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "smoothing/direct/KForm_SparseCholesky.hpp"
#include "smoothing/patch/KForm_SubdomainSmoother.hpp"
#include "smoothing/patch/KForm_Subdomains.hpp"
#include "smoothing/point/KForm_GaussSeidel.hpp"
#include "support/KForm_OnRanks.hpp"

namespace KForm::Testing {
namespace {

/// Marks the nodes of the tetrahedra whose longest edge is over `aspect` times their least height.
std::vector<double> thinNodesOf(const Mesh& mesh, double aspect) {
  std::vector<double> flags(mesh.points.size());
  for (int c = 0; c < mesh.cells.size(); ++c) {
    const auto at = [&](int corner) { return mesh.points[mesh.cells.corners(c)[corner % 4]]; };
    double longest = 0;
    double least = INFINITY;
    for (int i = 0; i < 4; ++i) {
      const Point normal = cross(at(i + 2) - at(i + 1), at(i + 3) - at(i + 1));
      least = std::min(least, std::abs(dot(normal, at(i) - at(i + 1))) / std::sqrt(dot(normal, normal)));
      for (int j = 0; j < i; ++j) longest = std::max(longest, std::sqrt(dot(at(i) - at(j), at(i) - at(j))));
    }
    for (int i = 0; i < 4 && longest > aspect * least; ++i) flags[mesh.cells.corners(c)[i]] = 1;
  }
  return flags;
}

struct SpreadEdges {
  SystemPtr A;
  Cochains cochains;

  SpreadEdges(const HostProblem& host, std::mt19937& generator)
      : A(systemOn(host.A, randomRanges(host.A.rows, generator))) {
    const MapPtr nodes = randomRanges(host.coordinates.rows, generator);
    cochains = {1,
                {matrixOn(host.derivatives[0], A->unknowns(), nodes)},
                fieldOn(*distribute(host.coordinates, nodes), Space(nodes)),
                {}};
  }
};

}  // namespace

TEST(Subdomains, TheThinCellsAreThoseOfTheMesh) {
  std::mt19937 generator(1);
  Mesh mesh = loadMesh("tet:4");
  std::uniform_real_distribution<double> shake(-0.1, 0.1);
  for (Point& point : mesh.points)
    point = point + Point{{shake(generator), shake(generator), shake(generator)}};
  const SpreadEdges edges(meshProblem(mesh, {}), generator);
  for (const double aspect : {6.0, 15.0, 40.0}) {
    const Field flags{1, nodesOfThinCells(edges.cochains, aspect, 0).value()};
    EXPECT_EQ(everywhere(flags, edges.cochains.derivatives[0].columns->map()).values,
              thinNodesOf(mesh, aspect));
  }
  const Field wider{1, nodesOfThinCells(edges.cochains, 30, 1).value()};
  EXPECT_EQ(everywhere(wider, edges.cochains.derivatives[0].columns->map()).values, thinNodesOf(mesh, 15));
  EXPECT_FALSE(nodesOfThinCells(edges.cochains, 1e9, 1));
}

TEST(Subdomains, CholeskySolvesSingularSystemsOfAnyScale) {
  std::mt19937 generator(4);
  for (int trial = 0; trial < 20; ++trial) {
    const int n = randomBetween(2, 60, generator);
    HostMatrix B = randomMatrix(randomBetween(1, 2 * n, generator), n, 3, generator);
    for (std::size_t e = 0; e < B.values.size(); ++e)
      B.values[e] = std::copysign(std::pow(10.0, B.indices[e] % 5), B.values[e]);
    const HostMatrix A = product(transposed(B), B);
    const MapPtr rows = contiguousMap(n, alone());
    const Table b = randomRightSide(A);
    const auto x = toDevice("x", b.values);
    Kernels::solveFactorised(defaultContext(),
                             choleskyFactor(defaultContext(), matrixOn(A, rows, rows).local), x);
    Table solution = b;
    solution.values = toHost(x);
    EXPECT_TRUE(areClose(product(A, solution), b, 1e-10));
  }
}

TEST(Subdomains, CholeskyOnTheDevicePathHasFewHeightsForWideSeparatorsAndLongChains) {
  Table path(1000, 1000);
  for (int i = 0; i < path.rows; ++i) path(i, i) = 2;
  for (int i = 1; i < path.rows; ++i) path(i, i - 1) = path(i - 1, i) = -1;
  for (const auto& [A, mostHeights] :
       {std::pair(meshProblem({"tet:8", "curl-curl", {}, {"0"}}).A, 10), {sparseOf(path), 76}}) {
    const MapPtr rows = contiguousMap(A.rows, alone());
    const auto factor = choleskyFactor(Context(KernelPath::Device), matrixOn(A, rows, rows).local);
    EXPECT_LE(static_cast<int>(factor.heightStarts.size()) - 1, mostHeights);
    Table solution = randomRightSide(A);
    const auto x = toDevice("x", solution.values);
    Kernels::solveFactorised(defaultContext(), factor, x);
    solution.values = toHost(x);
    EXPECT_TRUE(areClose(product(A, solution), randomRightSide(A), 1e-10));
  }
}

TEST(Subdomains, TheirSmootherIsItsAdjointAndExactWhenOneHoldsAll) {
  std::mt19937 generator(7);
  const HostProblem host = meshProblem({"tet:3", "curl-curl", {}, {}, {"none"}});
  const SpreadEdges edges(host, generator);
  const System& A = *edges.A;
  for (const double budget : {1e9, 1.0}) {
    const auto colours =
        subdomainsByColour(A, nodesOfCells(edges.cochains, 1), *edges.cochains.coordinates, budget);
    EXPECT_EQ(colours.size() > 1, budget < 2);
    const auto smoother =
        withSubdomainSolves(A, std::make_shared<GaussSeidel>(std::make_shared<System>(A), 1, false), colours);
    const auto passOf = [&](Pass pass) {
      return matrixOf(A.unknowns(),
                      [&](const MultiVector& B, MultiVector& X) { smoother->smooth(B, X, pass, true); });
    };
    const Table before = passOf(Pass::Before);
    EXPECT_TRUE(areClose(passOf(Pass::After), flipped(before), 1e-10));
    const Table b = randomTable(host.A.rows, 1, 1);
    EXPECT_EQ(static_cast<bool>(areClose(product(host.A, times(before, b)), b, 1e-9)), colours.size() == 1);

    const auto B = distribute(b, A.unknowns());
    MultiVector x(A.unknowns(), 1);
    MultiVector r(A.unknowns(), 1);
    smoother->smoothWithResidual(*B, x, Pass::Before, true, r);
    A.apply(x, r, 1, 1);
    EXPECT_TRUE(areClose(everywhere(r), b, 1e-10));
  }
}

}  // namespace KForm::Testing
