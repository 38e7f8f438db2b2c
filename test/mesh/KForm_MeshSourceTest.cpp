#include "mesh/KForm_TestMeshes.hpp"

namespace KForm::Testing {

TEST(MeshSource, NamesAForeignFormatAndItsConversion) {
  const ScratchFolder folder;
  for (const auto& [format, start] :
       std::map<std::string, std::string>{{"VTK", "# vtk DataFile Version 4.2\n"},
                                          {"MFEM", "MFEM mesh v1.0\n"},
                                          {"Netgen", "mesh3d\ndimension\n"},
                                          {"Medit", " MeshVersionFormatted 2\n"},
                                          {"XDMF", "<?xml version=\"1.0\"?><Xdmf>\n"},
                                          {"Abaqus", "*Heading\r\n"}}) {
    const std::string path = folder.write("mesh", start + "1 2 3\n2 3 4\n");
    EXPECT_TRUE(refuses([&] { loadMesh(path); }, {format, "mesh.msh"}));
  }
}

TEST(MeshSource, ReadsTheTriangleStripsOfPly) {
  const ScratchFolder folder;
  const Mesh mesh = loadMesh(folder.write(
      "strips.ply",
      "ply\nformat ascii 1.0\nelement vertex 6\nproperty float x\nproperty float y\nproperty float z\n"
      "element tristrips 1\nproperty list int int vertex_indices\nend_header\n"
      "0 1 0\n0 0 0\n1 1 0\n1 0 0\n2 1 0\n2 0 0\n10 0 1 2 3 -1 2 3 4 5 -1\n"));
  EXPECT_EQ(mesh.cells.nodes, (std::vector{0, 1, 2, 2, 1, 3, 2, 3, 4, 4, 3, 5}));
}

}  // namespace KForm::Testing
