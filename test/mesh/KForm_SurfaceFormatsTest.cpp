#include <cstring>
#include <iomanip>

#include "base/KForm_Text.hpp"
#include "mesh/KForm_SurfaceFormats.hpp"
#include "mesh/KForm_TestMeshes.hpp"
#include "support/KForm_Expectations.hpp"

namespace KForm::Testing {
namespace {

template <class T>
std::string bytesOf(const std::vector<T>& values, bool isBigEndian = false) {
  std::string bytes(values.size() * sizeof(T), '\0');
  std::memcpy(bytes.data(), values.data(), bytes.size());
  for (auto at = bytes.begin(); isBigEndian && at != bytes.end(); at += sizeof(T))
    std::reverse(at, at + sizeof(T));
  return bytes;
}

std::string plyHeader(const std::string& format) {
  return "ply\nformat " + format +
         " 1.0\ncomment two triangles\nelement vertex 4\nproperty float x\nproperty float y\nproperty float "
         "z\n"
         "element face 2\nproperty list uchar int vertex_indices\nend_header\n";
}

std::string binaryPly(bool isBigEndian) {
  return plyHeader(isBigEndian ? "binary_big_endian" : "binary_little_endian") +
         bytesOf<float>({0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 2}, isBigEndian) + "\3" +
         bytesOf<int>({0, 1, 2}, isBigEndian) + "\3" + bytesOf<int>({1, 3, 2}, isBigEndian);
}

}  // namespace

TEST(SurfaceFormats, AllGiveTheSameTwoTriangles) {
  const std::string points = "0 0 0\n1 0 0\n0 1 0\n1 1 2\n";
  const std::string faces = "3 0 1 2\n3 1 3 2\n";
  const std::string spare(2, '\0');
  const std::string textStl =
      "solid s\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n"
      "facet normal 0 0 1\nouter loop\nvertex 1 0 0\nvertex 1 1 2\nvertex 0 1 0\nendloop\nendfacet\nendsolid "
      "s\n";
  const std::vector<std::string> files = {
      std::string("# a remark\nmtllib other.mtl\n") +
          "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 2\nvn 0 0 1\nf 1/1/1 2//1 3\nf -3 -1 -2\n",
      "OFF\n4 2 0\n" + points + faces,
      plyHeader("ascii") + points + faces,
      binaryPly(false),
      binaryPly(true),
      textStl,
      "solid" + std::string(75, ' ') + bytesOf<int>({2}) +
          bytesOf<float>({0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0}) + spare +
          bytesOf<float>({0, 0, 1, 1, 0, 0, 1, 1, 2, 0, 1, 0}) + spare};
  for (const auto& file : files) {
    const Mesh mesh = parseSurface("s", file).value();
    EXPECT_EQ(mesh.cells.nodes, (std::vector{0, 1, 2, 1, 3, 2})) << file;
    EXPECT_TRUE(areClose(coordinatesOf(mesh), tableOf({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 2}}), 0));
  }
}

TEST(SurfaceFormats, DamagedFilesAreRefused) {
  EXPECT_TRUE(refuses([] { parseSurface("s", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 x\n"); }, {"s, line 4"}));
  EXPECT_TRUE(refuses([] { parseSurface("s", "OFF\n900000000 1 0\n0 0 0\n"); }, {"cut short"}));
  EXPECT_TRUE(refuses([] { parseSurface("s", binaryPly(false).substr(0, 200)); }, {"cut short"}));
}

TEST(SurfaceFormats, EachReadsBackWhatWasWritten) {
  for (unsigned seed = 0; seed < 5; ++seed) {
    const Mesh mesh = shuffled(warped(loadMesh("tri:3")), seed);
    const auto place = [&](int p) {
      return text(std::setprecision(17), mesh.points[p][0], " ", mesh.points[p][1], " 0\n");
    };
    std::string obj;
    std::string lists;
    std::string stl = "solid\n";
    for (int p = 0; p < 16; ++p) {
      obj += "v " + place(p);
      lists += place(p);
    }
    for (int c = 0; c < 18; ++c) {
      const int* n = mesh.cells.corners(c);
      obj += text("f ", n[0] + 1, " ", n[1] + 1, " ", n[2] + 1, "\n");
      lists += text("3 ", n[0], " ", n[1], " ", n[2], "\n");
      stl += "facet\nouter loop\nvertex " + place(n[0]) + "vertex " + place(n[1]) + "vertex " + place(n[2]) +
             "endloop\nendfacet\n";
    }
    const std::string ply =
        "ply\nformat ascii 1.0\nelement vertex 16\nproperty double x\nproperty double y\nproperty double "
        "z\nelement face 18\nproperty list uchar int vertex_indices\nend_header\n";
    for (const std::string& contents : {obj, "OFF\n16 18 0\n" + lists, ply + lists, stl + "endsolid\n"}) {
      const Mesh read = parseSurface("file", contents).value();
      ASSERT_EQ(read.cells.nodes.size(), mesh.cells.nodes.size());
      EXPECT_EQ(read.points.size(), 16);
      for (std::size_t n = 0; n < read.cells.nodes.size(); ++n)
        EXPECT_EQ(read.points[read.cells.nodes[n]].x, mesh.points[mesh.cells.nodes[n]].x);
    }
  }
}

}  // namespace KForm::Testing
