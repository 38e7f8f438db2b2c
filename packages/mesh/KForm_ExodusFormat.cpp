#include "mesh/KForm_ExodusFormat.hpp"

#ifdef KFORM_HAS_NETCDF
#include <netcdf.h>
#include <netcdf_mem.h>
#endif

#include <algorithm>
#include <cmath>

#include "io/KForm_InputFile.hpp"
#include "io/KForm_Scanner.hpp"
#include "mesh/KForm_MeshBuilder.hpp"

namespace KForm::Details {

bool isNetCdf(std::string_view contents) {
  return contents.substr(0, 4) == "\x89HDF" ||
         (contents.size() > 3 && contents.substr(0, 3) == "CDF" && contents[3] <= 5);
}

#ifdef KFORM_HAS_NETCDF
namespace {

class NetCdfFile {
 public:
  NetCdfFile(std::string name, std::string_view contents)
      : name_(std::move(name)),
        most_(static_cast<double>(contents.size()) * (contents[0] == 'C' ? 1 : inputLimits().expansion)) {
    check(nc_open_mem("mesh", NC_NOWRITE, contents.size(), const_cast<char*>(contents.data()), &id_));
  }
  NetCdfFile(const NetCdfFile&) = delete;
  NetCdfFile& operator=(const NetCdfFile&) = delete;
  ~NetCdfFile() { nc_close(id_); }

  /// 0 if there is no such dimension.
  std::size_t dimension(const std::string& name) const {
    int index = 0;
    std::size_t length = 0;
    if (nc_inq_dimid(id_, name.c_str(), &index) == NC_NOERR) check(nc_inq_dimlen(id_, index, &length));
    return checked(static_cast<double>(length));
  }

  /// Empty if there is no such variable.
  template <class T>
  std::vector<T> values(const std::string& name, int (*read)(int, int, T*)) const {
    int index = 0;
    if (nc_inq_varid(id_, name.c_str(), &index) != NC_NOERR) return {};
    int rank = 0;
    check(nc_inq_varndims(id_, index, &rank));
    std::vector<int> dimensions(rank);
    check(nc_inq_vardimid(id_, index, dimensions.data()));
    double size = 1;
    for (const int dimension : dimensions) {
      std::size_t length = 0;
      check(nc_inq_dimlen(id_, dimension, &length));
      size *= static_cast<double>(length);
    }
    std::vector<T> result(checked(size));
    if (!result.empty()) check(read(id_, index, result.data()));
    return result;
  }

  std::vector<long long> integers(const std::string& name) const { return values(name, nc_get_var_longlong); }

  std::string attribute(const std::string& variable, const char* name) const {
    int index = 0;
    std::size_t length = 0;
    check(nc_inq_varid(id_, variable.c_str(), &index));
    check(nc_inq_attlen(id_, index, name, &length));
    std::string value(checked(static_cast<double>(length)), '\0');
    check(nc_get_att_text(id_, index, name, value.data()));
    return value;
  }

 private:
  void check(int status) const {
    if (status != NC_NOERR)
      fail(name_, " is not a whole Exodus II mesh. Write it again. NetCDF says: ", nc_strerror(status));
  }

  std::size_t checked(double count) const {
    if (count > most_)
      fail(name_, " promises ", count,
           " values, more than it can hold. Write it again or, if it is compressed, raise --max-expansion.");
    return static_cast<std::size_t>(count);
  }

  std::string name_;
  double most_;
  int id_ = -1;
};

/// The corners of each side, in Exodus's order of the sides.
std::vector<std::vector<int>> exodusSides(Shape shape) {
  if (shape == Shape::Triangle) return {{0, 1}, {1, 2}, {2, 0}};
  if (shape == Shape::Quadrilateral) return {{0, 1}, {1, 2}, {2, 3}, {3, 0}};
  if (shape == Shape::Tetrahedron) return {{0, 1, 3}, {1, 2, 3}, {0, 3, 2}, {0, 2, 1}};
  if (shape == Shape::Prism) return {{0, 1, 4, 3}, {1, 2, 5, 4}, {0, 3, 5, 2}, {0, 2, 1}, {3, 4, 5}};
  if (shape == Shape::Pyramid) return {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}, {0, 3, 2, 1}};
  if (shape != Shape::Hexahedron) return {};
  return {{0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {0, 4, 7, 3}, {0, 3, 2, 1}, {4, 5, 6, 7}};
}

class ExodusParser {
 public:
  ExodusParser(const std::string& name, std::string_view contents)
      : name_(name), file_(name, contents), builder_(name) {}

  Mesh parse() {
    readNodes();
    int dimension = 0;
    for (std::size_t block = 0; block < file_.dimension("num_el_blk"); ++block)
      dimension = std::max(dimension, readBlock(block));
    for (std::size_t set = 0; set < file_.dimension("num_side_sets") && dimension > 0; ++set)
      readSideSet(set, dimension - 1);
    return builder_.finish();
  }

 private:
  void readNodes() {
    const std::size_t nodes = file_.dimension("num_nodes");
    auto xyz = file_.values("coord", nc_get_var_double);
    for (const char* axis : {"coordx", "coordy", "coordz"}) {
      const auto values = file_.values(axis, nc_get_var_double);
      xyz.insert(xyz.end(), values.begin(), values.end());
    }
    const bool isFinite = std::all_of(xyz.begin(), xyz.end(), [](double x) { return std::isfinite(x); });
    if (nodes == 0 || (xyz.size() != 2 * nodes && xyz.size() != 3 * nodes) || !isFinite) {
      fail(name_,
           " is a NetCDF or HDF5 file without the nodes of an Exodus II mesh. Export the mesh as Exodus II "
           "or Gmsh.");
    }
    xyz.resize(3 * nodes);
    for (std::size_t n = 0; n < nodes; ++n)
      builder_.addNode(static_cast<long long>(n) + 1, {{xyz[n], xyz[nodes + n], xyz[2 * nodes + n]}});
  }

  /// The group of a block ("eb") or of a side set ("ss").
  int groupOf(const std::string& kind, std::size_t index, int dimension) {
    const auto ids = file_.integers(kind + "_prop1");
    const auto tag = static_cast<int>(index < ids.size() ? ids[index] : index + 1);
    const auto names = file_.values(kind + "_names", nc_get_var_text);
    if (index < ids.size() && names.size() >= ids.size()) {
      const std::size_t width = names.size() / ids.size();
      const char* begin = names.data() + index * width;
      if (*begin != 0) builder_.nameTag(dimension, tag, {begin, std::find(begin, begin + width, '\0')});
    }
    return builder_.group({tag}, tag);
  }

  /// Returns the dimension of its cells.
  int readBlock(std::size_t block) {
    const std::string number = std::to_string(block + 1);
    const auto nodes = file_.integers("connect" + number);
    if (nodes.empty()) return 0;
    const std::string type = file_.attribute("connect" + number, "elem_type");
    const std::map<std::string, Shape> shapes = {
        {"tri", Shape::Triangle},    {"qua", Shape::Quadrilateral}, {"she", Shape::Quadrilateral},
        {"tet", Shape::Tetrahedron}, {"hex", Shape::Hexahedron},    {"wed", Shape::Prism},
        {"pyr", Shape::Pyramid},     {"bar", Shape::Line},          {"bea", Shape::Line},
        {"tru", Shape::Line},        {"sph", Shape::Vertex}};
    const auto found = shapes.find(lowerCase(type.substr(0, 3)));
    const std::size_t width = file_.dimension("num_nod_per_el" + number);
    if (found == shapes.end() || width < referenceCell(found->second).corners.size()) {
      fail(name_, " has elements of the type ", shown(type), " with ", width,
           " nodes. Mesh with triangles, quadrilaterals, tetrahedra, hexahedra, wedges or pyramids.");
    }
    const Shape shape = found->second;
    const int group = groupOf("eb", block, referenceCell(shape).dimension);
    for (std::size_t first = 0; first + width <= nodes.size(); first += width) {
      const std::vector<long long> corners(&nodes[first],
                                           &nodes[first] + referenceCell(shape).corners.size());
      builder_.addElement(shape, corners, group);
      elements_.add(shape, std::vector<int>(corners.begin(), corners.end()).data(), group);
    }
    return referenceCell(shape).dimension;
  }

  void readSideSet(std::size_t set, int dimension) {
    const auto elements = file_.integers("elem_ss" + std::to_string(set + 1));
    const auto numbers = file_.integers("side_ss" + std::to_string(set + 1));
    if (elements.empty()) return;
    const int group = groupOf("ss", set, dimension);
    // A cell of a surface in space has its two faces as its first sides.
    const int firstSide = dimension == 1 && file_.dimension("num_dim") == 3 ? 3 : 1;
    for (std::size_t s = 0; s < std::min(elements.size(), numbers.size()); ++s) {
      if (elements[s] < 1 || elements[s] > elements_.size())
        fail(name_, " has a side of element ", elements[s],
             ", which it does not list. Write the mesh again.");
      const auto cell = static_cast<int>(elements[s] - 1);
      const auto sides = exodusSides(elements_.shapes[cell]);
      if (numbers[s] < firstSide || elements_.reference(cell).dimension <= dimension) continue;
      if (numbers[s] - firstSide >= static_cast<long long>(sides.size()))
        fail(name_, " names side ", numbers[s], " of element ", elements[s],
             ", which has fewer. Write the mesh again.");
      std::vector<long long> corners;
      for (const int corner : sides[numbers[s] - firstSide])
        corners.push_back(elements_.corners(cell)[corner]);
      builder_.addElement(std::array{Shape::Line, Shape::Triangle, Shape::Quadrilateral}[corners.size() - 2],
                          corners, group);
    }
  }

  std::string name_;
  NetCdfFile file_;
  MeshBuilder builder_;
  Cells elements_;  // In the file's order and numbering.
};

}  // namespace

Mesh parseExodus(const std::string& name, std::string_view contents) {
  return ExodusParser(name, contents).parse();
}
#else
Mesh parseExodus(const std::string& name, std::string_view /*contents*/) {
  fail(name,
       " may be an Exodus II mesh, but this KForm was built without NetCDF. Install it and build again.");
}
#endif

}  // namespace KForm::Details
