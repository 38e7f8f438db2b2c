// The lowest order that is recovered from the gradient and the interpolation of a high order.

#include <algorithm>

#include "input/high_order/KForm_Skeleton.hpp"
#include "input/high_order/KForm_WhitneySpace.hpp"
#include "precision/KForm_Rounding.hpp"
#include "support/KForm_OnRanks.hpp"
#include "support/KForm_SecondKind.hpp"
#include "support/KForm_TensorElements.hpp"

namespace KForm::Testing {
namespace {

NodalMaps nodalMapsOnRanks(const HostMatrix& G, const HostMatrix& Pi) {
  std::mt19937 generator(G.rows);
  const int axes = Pi.columns / G.columns;
  const MapPtr unknowns = randomRanges(G.rows, generator);
  const MapPtr nodes = randomRanges(G.columns, generator);
  const MapPtr components = contiguousMap(axes * localSize(*nodes), world());
  return {withoutZeros(matrixOn(G, unknowns, nodes), importedRounding),
          withoutZeros(matrixOn(Pi, unknowns, components), importedRounding), axes};
}

Table onesAtNonzeros(Table A) {
  for (double& value : A.values) value = value == 0 ? 0 : 1;
  return A;
}

/// The gradients have the same edges, in any order and direction.
testing::AssertionResult haveTheSameEdges(const Table& actual, const Table& expected) {
  return areClose(times(flipped(actual), actual), times(flipped(expected), expected), 0);
}

/// Boxes of unequal sizes. Nodes and vertices are numbered as in tensorProblem, the last axis running
/// fastest.
struct GradedBoxes {
  int axes;
  int degree;
  int cells = 5 - axes;

  static double tick(int axis, int i) { return i + 0.05 * (axis + 1) * i * i; }

  HostProblem problem(int order) const {
    TensorGrid grid{std::vector<std::vector<double>>(axes), order};
    for (int axis = 0; axis < axes; ++axis) {
      for (int i = 0; i <= cells; ++i) grid.ticks[axis].push_back(tick(axis, i));
    }
    return tensorProblem(grid);
  }

  int nodes(int order) const { return static_cast<int>(std::lround(std::pow(order * cells + 1, axes))); }

  /// How many nodes of that order precede the node along the axis.
  int place(int node, int axis, int order) const {
    for (int later = axis + 1; later < axes; ++later) node /= order * cells + 1;
    return node % (order * cells + 1);
  }

  /// Nodes by vertices: a one for each vertex of the edge, face or cell within which the node lies.
  Table corners() const {
    Table table(nodes(degree), nodes(1));
    for (int v = 0; v < table.columns; ++v) {
      for (int n = 0; n < table.rows; ++n) {
        table(n, v) = 1;
        for (int axis = 0; axis < axes; ++axis) {
          if (std::abs(place(n, axis, degree) - degree * place(v, axis, 1)) >= degree) table(n, v) = 0;
        }
      }
    }
    return table;
  }

  /// The weights of least norm on those corners that reproduce linear functions. In [-1, 1]^m, the corner c
  /// has the weight (1 + c . x) / 2^m at x.
  Table weights() const {
    Table table = corners();
    for (int v = 0; v < table.columns; ++v) {
      for (int n = 0; n < table.rows; ++n) {
        double linear = 1;
        for (int axis = 0; axis < axes; ++axis) {
          const int steps = std::abs(place(n, axis, degree) - degree * place(v, axis, 1));
          if (steps == 0) continue;
          linear += std::cos(M_PI * steps / degree);
          table(n, v) /= 2;
        }
        table(n, v) *= linear;
      }
    }
    return table;
  }

  Table coordinates() const {
    Table table(nodes(1), axes);
    for (int v = 0; v < table.rows; ++v) {
      for (int axis = 0; axis < axes; ++axis) table(v, axis) = tick(axis, place(v, axis, 1));
    }
    return table;
  }
};

constexpr GradedBoxes highOrderBoxes[] = {{2, 2}, {2, 4}, {3, 2}, {3, 3}};

/// A row for each of counts[k] items in each k-simplex of the mesh, with a one for each vertex of the
/// simplex.
Table verticesOfItems(const HostProblem& mesh, const std::vector<int>& counts) {
  std::vector<std::vector<double>> rows;
  Table simplices(mesh.coordinates.rows, mesh.coordinates.rows);
  for (int v = 0; v < simplices.rows; ++v) simplices(v, v) = 1;
  for (std::size_t k = 0; k < counts.size(); ++k) {
    if (k > 0) simplices = onesAtNonzeros(times(onesAtNonzeros(dense(mesh.derivatives[k - 1])), simplices));
    for (int i = 0; i < simplices.rows * counts[k]; ++i) {
      auto& row = rows.emplace_back(simplices.columns);
      for (int v = 0; v < simplices.columns; ++v) row[v] = simplices(i / counts[k], v);
    }
  }
  return tableOf(rows);
}

}  // namespace

TEST(Skeleton, FindsTheVerticesOfEachNodeInBoxes) {
  for (const GradedBoxes& boxes : highOrderBoxes) {
    const HostProblem host = boxes.problem(boxes.degree);
    const auto vertices = verticesOfNodes(nodalMapsOnRanks(host.highOrderGradient, host.interpolation));
    ASSERT_TRUE(vertices) << boxes.axes << ' ' << boxes.degree;
    EXPECT_TRUE(areClose(everywhere(*vertices), boxes.corners(), 0)) << boxes.axes << ' ' << boxes.degree;
  }
}

// The pattern of cubic elements suffices: an unknown depends on the nodes in the closure of its simplex.
TEST(Skeleton, FindsTheVerticesAndEdgesOfTetrahedra) {
  const HostProblem mesh = meshProblem({"tet:2"});
  const Table ofNodes = verticesOfItems(mesh, {1, 2, 1});
  const Table ofUnknowns = verticesOfItems(mesh, {0, 3, 6, 3});
  const Table shared = times(ofUnknowns, flipped(ofNodes));
  const HostMatrix nodes = sparseOf(ofNodes);
  HostMatrix G{0, nodes.rows, {0}, {}, {}};
  HostMatrix Pi{0, 3 * nodes.rows, {0}, {}, {}};
  for (int u = 0; u < shared.rows; ++u) {
    for (int n = 0; n < nodes.rows; ++n) {
      if (shared(u, n) < static_cast<double>(nodes.offsets[n + 1] - nodes.offsets[n])) continue;
      G.append(n, 1);
      for (int axis = 0; axis < 3; ++axis) Pi.append(3 * n + axis, 1);
    }
    G.endRow();
    Pi.endRow();
  }
  const NodalMaps maps = nodalMapsOnRanks(G, Pi);
  const auto vertices = verticesOfNodes(maps);
  ASSERT_TRUE(vertices);
  ASSERT_TRUE(areClose(everywhere(*vertices), ofNodes, 0));
  const Matrix gradient = gradientBetween(patternOf(multiply(maps.gradient, *vertices)));
  EXPECT_TRUE(haveTheSameEdges(everywhere(gradient), dense(mesh.derivatives[0])));
}

TEST(Skeleton, TheWhitneySpaceHasTheMeshsEdgesAndCommutesWithTheGradients) {
  for (const GradedBoxes& boxes : highOrderBoxes) {
    SCOPED_TRACE(testing::Message() << boxes.axes << " axes, degree " << boxes.degree);
    const HostProblem host = boxes.problem(boxes.degree);
    const HostMatrix& G = host.highOrderGradient;
    const auto space = whitneySpaceOf(nodalMapsOnRanks(G, host.interpolation));
    ASSERT_TRUE(space);
    const Table D0 = everywhere(space->gradient);
    ASSERT_TRUE(haveTheSameEdges(D0, dense(boxes.problem(1).highOrderGradient)));
    EXPECT_TRUE(
        areClose(everywhere(space->edgeVectors, space->gradient.rows), times(D0, boxes.coordinates()), 1e-9));
    EXPECT_TRUE(areClose(everywhere(space->vertices),
                         onesAtNonzeros(times(onesAtNonzeros(dense(G)), boxes.corners())), 0));
    EXPECT_TRUE(areClose(times(everywhere(space->embedding), D0), product(G, boxes.weights()), 1e-9));
  }
}

TEST(Skeleton, TellsTheLowestOrderFromLinearElementsOfTheSecondKind) {
  for (const int axes : {2, 3}) {
    const HostProblem host = GradedBoxes{axes, 1}.problem(1);
    EXPECT_TRUE(nodalMapsOnRanks(host.highOrderGradient, host.interpolation).isOfLowestOrder()) << axes;
  }
  const HostProblem mesh = meshProblem({"tet:2"});
  const LinearFields fields(mesh, 1);
  EXPECT_FALSE(nodalMapsOnRanks(product(fields.embedding(), mesh.derivatives[0]), fields.interpolation())
                   .isOfLowestOrder());
}

}  // namespace KForm::Testing
