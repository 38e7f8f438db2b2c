#include <cstring>

#include "mesh/KForm_SurfaceFormats.hpp"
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
  const std::vector<std::string> files = {
      "# a remark\nmtllib other.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 2\nvn 0 0 1\nf 1/1/1 2//1 3\nf -3 -1 "
      "-2\n",
      "OFF\n4 2 0\n" + points + faces,
      plyHeader("ascii") + points + faces,
      binaryPly(false),
      binaryPly(true),
      "solid s\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n"
      "facet normal 0 0 1\nouter loop\nvertex 1 0 0\nvertex 1 1 2\nvertex 0 1 0\nendloop\nendfacet\nendsolid "
      "s\n",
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

}  // namespace KForm::Testing
