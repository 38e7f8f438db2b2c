#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_Tags.hpp"
#include "mesh/KForm_TestMeshes.hpp"
#include "mesh/KForm_Whitney.hpp"

namespace KForm::Testing {
namespace {

std::vector<int> countsOf(const Mesh& mesh) {
  const Topology topology(mesh);
  std::vector<int> counts;
  for (int k = 0; k <= mesh.dimension; ++k) counts.push_back(topology.count(k));
  return counts;
}

/// The volume of the cells with the tag, each with the sign of its orientation.
double signedVolume(const Mesh& mesh, int tag) {
  double volume = 0;
  for (int c = 0; c < mesh.cells.size(); ++c) {
    WhitneyElement element(mesh.cells.shapes[c], mesh.dimension);
    element.moveTo(mesh, c);
    for (int q = 0; q < element.points() && mesh.groups[mesh.cells.groups[c]] == std::vector{tag}; ++q) {
      volume += std::copysign(element.weight(q), element.value(q, 0)[0]);
    }
  }
  return volume;
}

long markedFacets(const Mesh& mesh, const std::vector<std::string>& tags) {
  const auto marked = selectedFacets(Topology(mesh), tags, "--dirichlet");
  return std::count(marked.begin(), marked.end(), true);
}

}  // namespace

TEST(Topology, EachDerivativeComposedWithTheNextIsZero) {
  for (const std::string source : {"tri:4", "quad:4", "tet:3", "hex:3", "conductor:5"}) {
    for (unsigned seed = 0; seed < 3; ++seed) {
      const Mesh mesh = shuffled(loadMesh(source, seed == 2 ? 1 : 0), seed);
      const Topology topology(mesh);
      for (int k = 0; k + 1 < mesh.dimension; ++k) {
        const HostMatrix next = topology.derivative(k + 1);
        EXPECT_GE(next.values.size(), (k + 3U) * next.rows);
        EXPECT_TRUE(product(next, topology.derivative(k)).values.empty()) << source;
      }
    }
  }
}

TEST(Topology, CountsTheEntitiesOfGrids) {
  EXPECT_EQ(countsOf(loadMesh("quad:3")), (std::vector{16, 24, 9}));
  EXPECT_EQ(countsOf(loadMesh("tri:3")), (std::vector{16, 33, 18}));
  EXPECT_EQ(countsOf(loadMesh("hex:25")), (std::vector{17576, 50700, 48750, 15625}));
  EXPECT_EQ(countsOf(loadMesh("tet:1")), (std::vector{8, 19, 18, 6}));
}

TEST(Refinement, DoublesAGridAndKeepsOrientationsAndTags) {
  for (const auto& name : gridNames) {
    const Mesh fine = loadMesh(name + ":1", 2);
    const Mesh grid = loadMesh(name + ":4");
    EXPECT_EQ(countsOf(fine), countsOf(grid));
    EXPECT_NEAR(signedVolume(fine, 1), 1, 1e-13) << name;
    EXPECT_EQ(markedFacets(fine, {"1", "4"}), markedFacets(grid, {"all"}) / grid.dimension) << name;
  }
}

TEST(GeneratedMesh, IsARingInACube) {
  const Mesh mesh = loadMesh("conductor:20");
  const double ring = 2 * M_PI * M_PI * 0.27 * 0.12 * 0.12;
  EXPECT_NEAR(signedVolume(mesh, 2), ring, 0.04 * ring);
  EXPECT_NEAR(signedVolume(mesh, 1) + signedVolume(mesh, 2), 1, 1e-12);
  EXPECT_EQ(markedFacets(mesh, {"walls"}), markedFacets(mesh, {"all"}));
}

TEST(Tags, ARegionsValueWinsInAnyOrder) {
  const Mesh mesh = loadMesh("conductor:4");
  const auto values = valuesByRegion(mesh, {"conductor=5", "0"}, 1, "--mass");
  for (const int group : mesh.cells.groups) EXPECT_EQ(values[group], mesh.groups[group][0] == 2 ? 5 : 0);
  EXPECT_TRUE(refuses([&] { valuesByRegion(mesh, {"3=1"}, 1, "--mass"); },
                      {"--mass", "no region \"3\"", "2 (\"conductor\")"}));
  EXPECT_TRUE(refuses([&] { valuesByRegion(mesh, {"-1"}, 1, "--mass"); }, {"at least 0"}));
}

TEST(MeshSource, RefusesWhatCannotBeMade) {
  EXPECT_TRUE(refuses([] { loadMesh("hex:0"); }, {"at least 1"}));
  EXPECT_TRUE(refuses([] { loadMesh("cube:3"); }, {"hex:N"}));
  EXPECT_TRUE(refuses([] { loadMesh("hex:100000"); }, {"coarser"}));
  EXPECT_TRUE(refuses([] { loadMesh("tet:2", 30); }, {"refined 30 times"}));
}

}  // namespace KForm::Testing
