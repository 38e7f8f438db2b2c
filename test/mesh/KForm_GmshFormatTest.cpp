#include <gmsh.h>

#include "mesh/KForm_Assembly.hpp"
#include "mesh/KForm_Tags.hpp"
#include "mesh/KForm_TestMeshes.hpp"

namespace KForm::Testing {

/// Gmsh's own library writes the files: two boxes in the regions 10 and 20, which are also both in 30.
class GmshFiles : public testing::Test {
 protected:
  void SetUp() override {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("Mesh.MeshSizeMax", 0.6);
  }
  void TearDown() override { gmsh::finalize(); }

  /// Returns the number of cells.
  static int meshBoxes(int dimension, bool inBoxes, int order) {
    gmsh::clear();
    for (const double x : {0, 1}) {
      dimension == 3 ? gmsh::model::occ::addBox(x, 0, 0, 1 + x, 1, 1)
                     : gmsh::model::occ::addRectangle(x, 0, 0, 1 + x, 1);
    }
    gmsh::model::occ::removeAllDuplicates();
    gmsh::model::occ::synchronize();
    gmsh::model::setPhysicalName(dimension, gmsh::model::addPhysicalGroup(dimension, {1}, 10), "the left");
    gmsh::model::addPhysicalGroup(dimension, {2}, 20);
    gmsh::model::addPhysicalGroup(dimension, {1, 2}, 30);
    gmsh::model::addPhysicalGroup(dimension - 1, {1}, 7);
    gmsh::option::setNumber("Mesh.SubdivisionAlgorithm", inBoxes ? dimension - 1 : 0);
    gmsh::model::mesh::generate(dimension);
    gmsh::model::mesh::setOrder(order);
    std::vector<int> types;
    std::vector<std::vector<std::size_t>> elements;
    std::vector<std::vector<std::size_t>> nodes;
    gmsh::model::mesh::getElements(types, elements, nodes, dimension);
    return static_cast<int>(elements.front().size());
  }

  Mesh savedAndRead(double version, bool isBinary) const {
    gmsh::option::setNumber("Mesh.MshFileVersion", version);
    gmsh::option::setNumber("Mesh.Binary", isBinary ? 1 : 0);
    gmsh::write(folder.path("boxes.msh"));
    return loadMesh(folder.path("boxes.msh"));
  }

  void expectBoxes(int cells) const {
    for (const auto& [version, isBinary] : {std::pair(2.2, false), {2.2, true}, {4.1, false}, {4.1, true}}) {
      SCOPED_TRACE(testing::Message() << "version " << version << ", binary " << isBinary);
      const Mesh mesh = savedAndRead(version, isBinary);
      EXPECT_EQ(mesh.cells.size(), cells);
      EXPECT_NEAR(volumeOf(mesh, "the left"), 1, 1e-12);
      EXPECT_NEAR(volumeOf(mesh, "20"), 2, 1e-12);
      EXPECT_NEAR(volumeOf(mesh, "30"), 3, 1e-12);
      const auto marked = selectedFacets(Topology(mesh), {"7"}, "");
      EXPECT_EQ(std::count(marked.begin(), marked.end(), true), mesh.facets.size());
    }
  }

  static double volumeOf(const Mesh& mesh, const std::string& region) {
    std::vector<Material> materials;
    for (const double mass : valuesByRegion(mesh, {region + "=1"}, 0, "")) materials.push_back({0, mass});
    const auto values = assembleForms(Topology(mesh), 0, materials).values;
    return std::accumulate(values.begin(), values.end(), 0.0);
  }

  ScratchFolder folder;
};

using ExternalMeshes = WithExternalData;

TEST_F(GmshFiles, EveryVersionShapeAndOrderGivesTheSameRegions) {
  for (const int dimension : {2, 3}) {
    for (const bool inBoxes : {false, true}) {
      for (const int order : {1, 2, 3}) expectBoxes(meshBoxes(dimension, inBoxes, order));
    }
  }
}

TEST_F(GmshFiles, APartitionedMeshIsReadWhole) {
  const int cells = meshBoxes(3, false, 1);
  gmsh::model::mesh::partition(3);
  EXPECT_EQ(savedAndRead(4.1, true).cells.size(), cells);
  EXPECT_NEAR(volumeOf(savedAndRead(4.1, false), "20"), 2, 1e-12);
}

TEST_F(GmshFiles, AFileCutAnywhereIsRefused) {
  meshBoxes(2, false, 1);
  for (const auto& [version, isBinary] : {std::pair(2.2, false), {2.2, true}, {4.1, false}, {4.1, true}}) {
    savedAndRead(version, isBinary);
    const std::string whole = folder.read("boxes.msh");
    for (std::size_t size = 0; size + 2 < whole.size(); size += 7) {
      EXPECT_TRUE(refuses([&] { loadMesh(folder.write("cut.msh", whole.substr(0, size))); }, {"cut.msh"}))
          << size;
    }
  }
}

TEST_F(GmshFiles, NeitherAMeshNorItsOptionsFileIsRun) {
  const std::string script = "SystemCall \"touch " + folder.path("ran") + "\";\n";
  EXPECT_TRUE(refuses([&] { loadMesh(folder.write("script.msh", script)); }, {"not a Gmsh mesh"}));
  const int cells = meshBoxes(2, false, 1);
  folder.write("boxes.msh.opt", script);
  EXPECT_EQ(savedAndRead(4.1, false).cells.size(), cells);
  EXPECT_FALSE(std::filesystem::exists(folder.path("ran")));
}

TEST_F(ExternalMeshes, HaveTheirKnownSizes) {
  const std::map<std::string, std::vector<int>> known = {{"cpw_lumped_0", {2734, 17707, 29602, 14628}},
                                                         {"spheres", {2536, 17321, 29150, 14362}},
                                                         {"cylinder_tet", {95, 454, 648, 288}},
                                                         {"nested_cubes", {138, 735, 1118, 520}},
                                                         {"cavity2d", {2204, 6429, 4226}}};
  for (const auto& [name, counts] : known) {
    const Mesh mesh = loadMesh(external("meshes/" + name + ".msh"));
    const Topology topology(mesh);
    for (std::size_t k = 0; k < counts.size(); ++k)
      EXPECT_EQ(topology.count(static_cast<int>(k)), counts[k]) << name;
  }
}

}  // namespace KForm::Testing
