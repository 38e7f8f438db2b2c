#include "mesh/KForm_ExodusFormat.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <set>

#include "base/KForm_Text.hpp"
#include "io/KForm_Scanner.hpp"
#include "mesh/KForm_MeshBuilder.hpp"
#include "mesh/KForm_NetCdfFile.hpp"

namespace KForm::Details {

#ifdef KFORM_HAS_NETCDF
namespace {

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
    const std::size_t parts = file_.dimension("num_processors");
    if (parts > 1 && file_.dimension("num_elems_global") != file_.dimension("num_elem"))
      fail(name_, " is one of the ", parts,
           " parts of a decomposed mesh. Give the whole mesh, or join the parts: epu -auto ", name_);
    readNodes();
    for (std::size_t block = 0; block < file_.dimension("num_el_blk"); ++block) readBlock(block);
    for (const Block& block : blocks_) addBlock(block);
    findShellsAmongTriangles();
    for (std::size_t set = 0; set < file_.dimension("num_side_sets") && dimension_ > 1; ++set)
      readSideSet(set);
    return builder_.finish();
  }

 private:
  void readNodes() {
    const std::size_t nodes = file_.dimension("num_nodes");
    auto xyz = file_.reals("coord");
    for (const char* axis : {"coordx", "coordy", "coordz"}) {
      const auto values = file_.reals(axis);
      xyz.insert(xyz.end(), values.begin(), values.end());
    }
    const bool isFinite = std::all_of(xyz.begin(), xyz.end(), [](double x) { return std::isfinite(x); });
    if (nodes == 0 || (xyz.size() != 2 * nodes && xyz.size() != 3 * nodes) || !isFinite) {
      fail(name_,
           " is a NetCDF or HDF5 file without the nodes of an Exodus II mesh. Convert it: meshio convert "
           "--output-format gmsh22 ",
           name_, " mesh.msh");
    }
    xyz.resize(3 * nodes);
    for (std::size_t n = 0; n < nodes; ++n)
      builder_.addNode(static_cast<long long>(n) + 1, {{xyz[n], xyz[nodes + n], xyz[2 * nodes + n]}});
  }

  /// The number of a block ("eb") or of a side set ("ss").
  int tagOf(const std::string& kind, std::size_t index) const {
    const auto ids = file_.integers(kind + "_prop1");
    return static_cast<int>(index < ids.size() ? ids[index] : index + 1);
  }

  int groupOf(const std::string& kind, std::size_t index, int dimension) {
    const auto ids = file_.integers(kind + "_prop1");
    const int tag = tagOf(kind, index);
    const auto names = file_.letters(kind + "_names");
    if (index < ids.size() && names.size() >= ids.size()) {
      const std::size_t width = names.size() / ids.size();
      const char* begin = names.data() + index * width;
      if (*begin != 0) builder_.nameTag(dimension, tag, {begin, std::find(begin, begin + width, '\0')});
    }
    return builder_.group({tag}, tag);
  }

  struct Block {
    std::size_t index;
    int begin;  ///< Among the elements.
    int end;
    bool isShell;  ///< A shell has its two faces as its first sides.
  };

  /// Bars, springs, spheres and their like go by many names. Nothing else has so few nodes.
  Shape shapeOf(const std::string& type, std::size_t width) const {
    const std::map<std::string, Shape> shapes = {
        {"tri", Shape::Triangle},
        {"qua", Shape::Quadrilateral},
        {"she", width == 3 || width == 6 ? Shape::Triangle : Shape::Quadrilateral},
        {"tet", Shape::Tetrahedron},
        {"hex", Shape::Hexahedron},
        {"wed", Shape::Prism},
        {"pyr", Shape::Pyramid},
        {"bar", Shape::Line},
        {"bea", Shape::Line},
        {"tru", Shape::Line},
        {"edg", Shape::Line},
        {"rod", Shape::Line},
        {"lin", Shape::Line}};
    const auto found = shapes.find(lowerCase(type.substr(0, 3)));
    if (width == 1 || width == 2) return width == 1 ? Shape::Vertex : Shape::Line;
    if (found == shapes.end() || width < referenceCell(found->second).corners.size()) {
      fail(name_, " has elements of the type ", shown(type), " with ", width,
           " nodes. Mesh with triangles, quadrilaterals, tetrahedra, hexahedra, wedges or pyramids.");
    }
    return found->second;
  }

  void readBlock(std::size_t index) {
    const std::string number = std::to_string(index + 1);
    const auto nodes = file_.integers("connect" + number);
    if (nodes.empty()) return;
    const std::string type = file_.attribute("connect" + number, "elem_type");
    const std::size_t width = file_.dimension("num_nod_per_el" + number);
    const Shape shape = shapeOf(type, width);
    const int begin = elements_.size();
    for (std::size_t first = 0; first + width <= nodes.size(); first += width) {
      std::vector<int> corners(referenceCell(shape).corners.size());
      for (std::size_t c = 0; c < corners.size(); ++c)
        corners[c] = static_cast<int>(std::clamp<long long>(nodes[first + c], 0, INT_MAX));
      elements_.add(shape, corners.data(), static_cast<int>(blocks_.size()));
    }
    blocks_.push_back({index, begin, elements_.size(), lowerCase(type).find("shell") != std::string::npos});
    dimension_ = std::max(dimension_, referenceCell(shape).dimension);
  }

  /// A block of lower dimension is no part of the mesh. It names a boundary if it lies on one, and no side
  /// set has its number.
  void addBlock(const Block& block) {
    if (block.begin == block.end) return;
    const ReferenceCell& cell = elements_.reference(block.begin);
    const auto sets = file_.integers("ss_prop1");
    if (cell.dimension < dimension_ && (cell.dimension + 1 < dimension_ ||
                                        std::count(sets.begin(), sets.end(), tagOf("eb", block.index)) > 0))
      return;
    const int group = groupOf("eb", block.index, cell.dimension);
    for (int e = block.begin; e < block.end; ++e) {
      const std::vector<long long> corners(elements_.corners(e), elements_.corners(e + 1));
      const bool isCollapsed = std::set(corners.begin(), corners.end()).size() < corners.size();
      if (cell.dimension == dimension_ || !isCollapsed)
        builder_.addElement(elements_.shapes[e], corners, group);
    }
  }

  /// Pairs of an element, from 0, and the number of its side.
  std::vector<std::pair<int, long long>> sidesIn(std::size_t set) const {
    const auto elements = file_.integers("elem_ss" + std::to_string(set + 1));
    const auto numbers = file_.integers("side_ss" + std::to_string(set + 1));
    std::vector<std::pair<int, long long>> sides;
    for (std::size_t s = 0; s < std::min(elements.size(), numbers.size()); ++s) {
      if (elements[s] < 1 || elements[s] > elements_.size())
        fail(name_, " has a side of element ", elements[s],
             ", which it does not list. Write the mesh again.");
      sides.emplace_back(elements[s] - 1, numbers[s]);
    }
    return sides;
  }

  /// Cubit calls the triangles of a surface TRI, but numbers their sides as those of shells. A fourth side
  /// shows that.
  void findShellsAmongTriangles() {
    bool hasShells = false;
    for (std::size_t set = 0; set < file_.dimension("num_side_sets") && file_.dimension("num_dim") == 3;
         ++set) {
      for (const auto& [cell, number] : sidesIn(set))
        hasShells |= elements_.shapes[cell] == Shape::Triangle && number > 3 &&
                     !blocks_[elements_.groups[cell]].isShell;
    }
    for (Block& block : blocks_)
      block.isShell |=
          hasShells && block.begin < block.end && elements_.shapes[block.begin] == Shape::Triangle;
  }

  void readSideSet(std::size_t set) {
    const int group = groupOf("ss", set, dimension_ - 1);
    for (const auto& [cell, number] : sidesIn(set)) {
      const int firstSide = blocks_[elements_.groups[cell]].isShell ? 3 : 1;
      const auto sides = exodusSides(elements_.shapes[cell]);
      if (elements_.reference(cell).dimension < dimension_ || (number > 0 && number < firstSide)) continue;
      if (number < 1 || number - firstSide >= static_cast<long long>(sides.size()))
        fail(name_, " names side ", number, " of element ", cell + 1,
             ", which has no such side. Write the mesh again.");
      std::vector<long long> corners;
      for (const int corner : sides[number - firstSide]) corners.push_back(elements_.corners(cell)[corner]);
      builder_.addElement(std::array{Shape::Line, Shape::Triangle, Shape::Quadrilateral}[corners.size() - 2],
                          corners, group);
    }
  }

  std::string name_;
  NetCdfFile file_;
  MeshBuilder builder_;
  Cells elements_;  // In the file's order and numbering, each with its block as its group.
  std::vector<Block> blocks_;
  int dimension_ = 0;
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
