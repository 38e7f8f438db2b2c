#include <netcdf.h>

#include "mesh/KForm_Gallery.hpp"
#include "mesh/KForm_TestMeshes.hpp"
#include "support/KForm_MixedMeshes.hpp"

namespace KForm::Testing {
namespace {

/// Writes a block for each shape, and the side set "floor" with the given side of each cell on z = 0.
class ExodusWriter {
 public:
  ExodusWriter(const std::string& path, int format) { nc_create(path.c_str(), format, &id_); }

  void write(const Mesh& mesh) {
    const Table points = coordinatesOf(mesh);
    const std::array dimensions = {dimension("num_dim", 3), dimension("num_nodes", points.rows)};
    put("coord", NC_DOUBLE, {dimensions[0], dimensions[1]}, points.values.data());
    const std::vector<std::tuple<Shape, std::string, int>> blocks = {{Shape::Hexahedron, "HEX8", 5},
                                                                     {Shape::Prism, "WEDGE", 4},
                                                                     {Shape::Pyramid, "pyramid5", 0},
                                                                     {Shape::Tetrahedron, "TETRA4", 4}};
    std::vector<int> elements;
    std::vector<int> sides;
    int count = 0;
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      const auto& [shape, type, floorSide] = blocks[b];
      const std::size_t width = referenceCell(shape).corners.size();
      std::vector<int> nodes;
      for (int c = 0; c < mesh.cells.size(); ++c) {
        if (mesh.cells.shapes[c] != shape) continue;
        for (std::size_t n = 0; n < width; ++n) nodes.push_back(mesh.cells.corners(c)[n] + 1);
        ++count;
        if (floorSide == 0 || mesh.points[mesh.cells.corners(c)[0]][2] > 0) continue;
        elements.push_back(count);
        sides.push_back(floorSide);
      }
      const std::string number = std::to_string(b + 1);
      const int variable = put("connect" + number, NC_INT,
                               {dimension("num_el_in_blk" + number, nodes.size() / width),
                                dimension("num_nod_per_el" + number, width)},
                               nodes.data());
      nc_put_att_text(id_, variable, "elem_type", type.size(), type.data());
    }
    put("eb_prop1", NC_INT, {dimension("num_el_blk", 4)}, std::array{10, 20, 30, 40}.data());
    const int sets = dimension("num_side_sets", 1);
    const int length = dimension("num_side_ss1", sides.size());
    put("ss_prop1", NC_INT, {sets}, std::array{7}.data());
    put("ss_names", NC_CHAR, {sets, dimension("len_name", 6)}, "floor");
    put("elem_ss1", NC_INT, {length}, elements.data());
    put("side_ss1", NC_INT, {length}, sides.data());
    nc_close(id_);
  }

 private:
  int dimension(const std::string& name, std::size_t length) const {
    int index = 0;
    nc_def_dim(id_, name.c_str(), length, &index);
    return index;
  }

  int put(const std::string& name, nc_type type, const std::vector<int>& dimensions,
          const void* values) const {
    int index = 0;
    nc_def_var(id_, name.c_str(), type, static_cast<int>(dimensions.size()), dimensions.data(), &index);
    nc_enddef(id_);
    EXPECT_EQ(nc_put_var(id_, index, values), NC_NOERR) << name;
    nc_redef(id_);
    return index;
  }

  int id_ = 0;
};

}  // namespace

TEST(ExodusFormat, ReadsBackWhatWasWrittenInEachKindOfNetCdf) {
  const ScratchFolder folder;
  unsigned seed = 0;
  for (const int format : {0, NC_64BIT_OFFSET, NC_NETCDF4}) {
    const Mesh mesh = shuffled(warped(mixedCube(4)), ++seed);
    ExodusWriter(folder.path("mesh"), format).write(mesh);
    const Mesh read = loadMesh(folder.path("mesh"));
    EXPECT_TRUE(areClose(dense(meshProblem(read, {}).A), dense(meshProblem(mesh, {}).A), 1e-13));
    const HostProblem floored = meshProblem(read, {"", "div-grad", {}, {"20=3"}, {"floor"}});
    for (int i = 0; i < floored.A.rows; ++i)
      EXPECT_EQ(floored.A.offsets[i + 1] - floored.A.offsets[i] == 1, floored.coordinates(i, 2) == 0);
    const std::string whole = folder.read("mesh");
    EXPECT_TRUE(refuses([&] { loadMesh(folder.write("cut", whole.substr(0, whole.size() / 2))); }, {"cut"}));
  }
}

}  // namespace KForm::Testing
