#include "io/KForm_MatrixFiles.hpp"
#include "support/KForm_MixedMeshes.hpp"
#include "systems/KForm_Variations.hpp"

namespace KForm::Testing {
namespace {

/// The grid with a second region, or a cavity, in two small boxes.
Mesh withBoxes(bool areCavities) {
  Mesh mesh = loadMesh("tet:12");
  const Cells all = std::exchange(mesh.cells, {});
  for (int c = 0; c < all.size(); ++c) {
    const Point corner = 12 * mesh.points[all.corners(c)[0]];
    const bool isInside = std::abs(std::abs(corner[0] - 5.5) - 2.5) < 2 && std::abs(corner[1] - 5.5) < 2 &&
                          std::abs(corner[2] - 5.5) < 2;
    if (!isInside || !areCavities) mesh.cells.add(all.shapes[c], all.corners(c), isInside ? 1 : 0);
  }
  dropUnusedPoints(mesh);
  return mesh;
}

Mesh twice(Mesh mesh) {
  const Mesh first = mesh;
  for (const Point& point : first.points) mesh.points.push_back(point + Point{{2, 0, 0}});
  for (int c = 0; c < first.cells.size(); ++c) {
    std::vector<int> corners(first.cells.corners(c), first.cells.corners(c + 1));
    for (int& corner : corners) corner += static_cast<int>(first.points.size());
    mesh.cells.add(first.cells.shapes[c], corners.data(), first.cells.groups[c]);
  }
  return mesh;
}

/// The hats of hex:n's nodes at those of hex:2n.
HostMatrix trilinear(int n) {
  HostMatrix hats;
  hats.columns = (n + 1) * (n + 1) * (n + 1);
  const int side = 2 * n + 1;
  for (int node = 0; node < side * side * side; ++node) {
    const std::array<int, 3> at = {node % side, node / side % side, node / side / side};
    for (int z = at[2] / 2; z <= (at[2] + 1) / 2; ++z) {
      for (int y = at[1] / 2; y <= (at[1] + 1) / 2; ++y) {
        for (int x = at[0] / 2; x <= (at[0] + 1) / 2; ++x)
          hats.append(x + (n + 1) * (y + (n + 1) * z), std::pow(0.5, at[0] % 2 + at[1] % 2 + at[2] % 2));
      }
    }
    hats.endRow();
  }
  return hats;
}

/// The columns of a prolongator on the rows in the coarse half, and beside them the identity on the other
/// rows.
HostMatrix halfRefined(const HostMatrix& P, const std::vector<bool>& isCoarse) {
  std::vector<Triplet> entries;
  for (int i = 0; i < P.rows; ++i) {
    for (auto e = P.offsets[i]; e < P.offsets[i + 1] && isCoarse[i]; ++e)
      entries.push_back({P.indices[e], i, P.values[e]});
    if (!isCoarse[i]) entries.push_back({P.columns + i, i, 1});
  }
  const HostMatrix all = fromTriplets(P.columns + P.rows, P.rows, entries);
  std::vector<bool> isEmpty(all.rows);
  for (int j = 0; j < all.rows; ++j) isEmpty[j] = all.offsets[j] == all.offsets[j + 1];
  return transposed(product(without(isEmpty), all));
}

/// hex:n with the half x > 1/2 refined, in its conforming unknowns.
HostProblem withHangingNodes(int n) {
  const HostProblem fine =
      problemOf(loadMesh("hex:" + std::to_string(2 * n)), {"", "curl-curl", {}, {}, {"none"}});
  const HostMatrix coarseGradient = problemOf(loadMesh("hex:" + std::to_string(n))).derivatives[0];
  const HostMatrix& G = fine.derivatives[0];
  const HostMatrix hats = trilinear(n);
  // A coarse edge's function is, on the fine edges parallel to it, the gradient of its last node's hat.
  const HostMatrix slopes =
      changed(product(G, hats), [](int, int, double value) { return std::max(value, 0.0); });
  const Table fineSteps = product(G, fine.coordinates);
  const Table coarseSteps = product(coarseGradient, coordinatesOf(loadMesh("hex:" + std::to_string(n))));
  const HostMatrix lastNodes =
      changed(coarseGradient, [](int, int, double value) { return std::max(value, 0.0); });
  const HostMatrix edges =
      withoutZeros(changed(product(slopes, transposed(lastNodes)), [&](int i, int j, double value) {
        return fineSteps(i, 0) * coarseSteps(j, 0) + fineSteps(i, 1) * coarseSteps(j, 1) +
                           fineSteps(i, 2) * coarseSteps(j, 2) >
                       0
                   ? value
                   : 0;
      }));
  std::vector<bool> isCoarseNode(G.columns);
  std::vector<bool> isCoarseEdge(G.rows);
  for (int j = 0; j < G.columns; ++j) isCoarseNode[j] = fine.coordinates(j, 0) <= 0.5;
  for (int i = 0; i < G.rows; ++i) isCoarseEdge[i] = isCoarseNode[G.indices[G.offsets[i] + 1]];
  const HostMatrix Q0 = halfRefined(hats, isCoarseNode);
  const HostMatrix Q1 = halfRefined(edges, isCoarseEdge);
  // The largest entries of a column are those on its own node or edge.
  const auto values = [](const HostMatrix& Q, double own) {
    return withoutZeros(changed(transposed(Q), [=](int, int, double value) { return value >= own ? 1 : 0; }));
  };
  return {product(transposed(Q1), product(fine.A, Q1)),
          {product(values(Q1, 0.5), product(G, Q0))},
          product(values(Q0, 1), fine.coordinates),
          1};
}

}  // namespace

TEST(Singular, NoMassConductorsCavitiesHandlesAndComponents) {
  for (const char* boundary : {"all", "none"}) {
    const auto expect = [&](const std::string& shape, const Mesh& mesh, const std::vector<std::string>& mass,
                            const char* system = "curl-curl") {
      HostProblem problem = problemOf(mesh, {"", system, {}, mass, {boundary}});
      expectSolved(text(shape, ", boundary ", boundary), problem);
      problem.coordinates = {};
      expectSolved(text(shape, ", boundary ", boundary, ", without coordinates"), problem);
    };
    expect("no mass", tetrahedra(), {"0"});
    expect("floating conductors", withBoxes(false), {"0", "2=1e4"});
    expect("cavities", withBoxes(true), {"0"});
    expect("cavities, faces", withBoxes(true), {"0"}, "grad-div");
    expect("handles", loadMesh("holes:9"), {"0"});
    expect("components", twice(loadMesh("conductor:10")), {"air=0"});
  }
}

TEST(Geometries, PeriodicPlanarAndSurfaces) {
  expectSolved("periodic hexahedra", problemOf(periodic(loadMesh("hex:16"), 3)));
  expectSolved("periodic tetrahedra without mass",
               problemOf(periodic(loadMesh("tet:14"), 2), {"", "curl-curl", {}, {"0"}}));
  expectSolved("periodic faces", problemOf(periodic(loadMesh("tet:10"), 3), {"", "grad-div"}));
  HostProblem planar = problemOf(loadMesh("square:60"));
  planar.coordinates.columns = 3;
  planar.coordinates.values.resize(3 * planar.coordinates.rows, 7.0);
  expectSolved("planar with three coordinates", planar);
  expectSolved("surface", problemOf(loadMesh("torus:40")));
}

TEST(Geometries, PrismsPyramidsMixedCellsAndHangingNodes) {
  for (const char* system : {"div-grad", "curl-curl", "grad-div"}) {
    expectSolved(text("prisms, ", system),
                 problemOf(cubeOf(14, [](const Point&) { return Shape::Prism; }), {"", system}));
    expectSolved(text("pyramids, ", system),
                 problemOf(cubeOf(10, [](const Point&) { return Shape::Pyramid; }), {"", system}));
    expectSolved(text("mixed, ", system), problemOf(mixedCube(12), {"", system}));
  }
  HostProblem hanging = withHangingNodes(10);
  expectSolved("hanging nodes", hanging);
  hanging.coordinates = {};
  expectSolved("hanging nodes, without coordinates", hanging);
}

TEST(Geometries, CellsStretchedAHundredToOne) {
  for (const char* mesh : {"hex:16", "tet:14", "conductor:14", "quad:80", "square:60"}) {
    expectSolved(text(mesh, ", flat"), problemOf(stretched(loadMesh(mesh), {{0.01, 1, 1}})));
    expectSolved(text(mesh, ", long"), problemOf(stretched(loadMesh(mesh), {{100, 1, 1}})));
  }
}

TEST(FrequencyDomain, ComplexSystemsAtAnyFrequency) {
  for (const char* omega : {"1e-3", "1", "-1e2", "1e4", "1e6"}) {
    for (const std::string region : {"", "conductor="}) {
      expectSolved(text("K + iwM, w = ", region, omega),
                   problemOf(tetrahedra(), {"", "curl-curl", {}, {"0"}, {}, 0, {}, 0, {region + omega}}));
    }
  }
  expectSolved("a lossy wave, which is both",
               problemOf(tetrahedra(), {"", "curl-curl", {}, {"-25"}, {}, 0, {}, 0, {"conductor=50"}}));
}

// The cube's first resonance is at w^2 = 19.7.
TEST(FrequencyDomain, MildlyIndefiniteSystems) {
  for (const char* mass : {"-1", "-10", "-25"}) {
    HostProblem problem = problemOf(tetrahedra(), {"", "curl-curl", {}, {mass}});
    expectSolved(text("K - w^2 M, w^2 = ", mass + 1), problem);
    problem.definite = {};
    const Solution alone = solved(problem, randomRightSide(problem), {}, {"gmres"});
    EXPECT_TRUE(alone.summary.isIndefinite);
    EXPECT_LE(alone.residual, 1e-8) << mass;
  }
}

using ExternalInputs = WithExternalData;

TEST_F(ExternalInputs, EverySystemAndMeshSolvesWithDefaults) {
  expectSolved("ml-maxwell-2d",
               readProblem({{external("ml-maxwell-2d/Ke.mat")}, {external("ml-maxwell-2d/T.mat")}, {}}));
  int meshes = 0;
  for (const auto& file : std::filesystem::directory_iterator(external("meshes"))) {
    const Mesh mesh = loadMesh(file.path());
    for (const char* system : {"div-grad", "curl-curl", "grad-div"})
      expectSolved(text(file.path().filename().string(), ", ", system), problemOf(mesh, {"", system}));
    ++meshes;
  }
  EXPECT_GE(meshes, 10);
}

}  // namespace KForm::Testing
