#include "mesh/KForm_GmshFormat.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

#include "io/KForm_Scanner.hpp"
#include "mesh/KForm_GmshPartitions.hpp"
#include "mesh/KForm_MeshBuilder.hpp"

namespace KForm::Details {
namespace {

struct ElementType {
  Shape shape;
  int nodes;
};

/// Gmsh's numbers of the element types, each with its count of nodes.
const std::map<int, ElementType>& elementTypes() {
  static const auto table = [] {
    const std::map<Shape, std::vector<std::pair<int, int>>> byShape = {
        {Shape::Vertex, {{15, 1}}},
        {Shape::Line, {{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}, {62, 7}}},
        {Shape::Triangle,
         {{2, 3}, {9, 6}, {20, 9}, {21, 10}, {22, 12}, {23, 15}, {24, 15}, {25, 21}, {42, 28}}},
        {Shape::Quadrilateral,
         {{3, 4}, {16, 8}, {10, 9}, {39, 12}, {36, 16}, {40, 16}, {41, 20}, {37, 25}, {38, 36}, {47, 49}}},
        {Shape::Tetrahedron,
         {{4, 4}, {11, 10}, {137, 16}, {29, 20}, {32, 22}, {33, 28}, {30, 35}, {31, 56}, {71, 84}}},
        {Shape::Hexahedron,
         {{5, 8},
          {17, 20},
          {12, 27},
          {99, 32},
          {100, 44},
          {101, 56},
          {92, 64},
          {93, 125},
          {94, 216},
          {95, 343}}},
        {Shape::Prism,
         {{6, 6}, {18, 15}, {13, 18}, {111, 24}, {112, 33}, {90, 40}, {91, 75}, {106, 126}, {107, 196}}},
        {Shape::Pyramid,
         {{7, 5}, {19, 13}, {14, 14}, {125, 21}, {126, 29}, {118, 30}, {119, 55}, {120, 91}, {121, 140}}}};
    std::map<int, ElementType> types;
    for (const auto& [shape, numbers] : byShape) {
      for (const auto& [number, nodes] : numbers) types[number] = {shape, nodes};
    }
    return types;
  }();
  return table;
}

class GmshParser {
 public:
  GmshParser(const std::string& name, std::string_view contents) : scanner_(name, contents), builder_(name) {}

  Mesh parse() {
    while (!scanner_.atEnd()) {
      const std::string section(scanner_.word("a section"));
      if (version_ == 0 && section != "$MeshFormat" && section != "$Comments") {
        fail(scanner_.name(), " starts with ", shown(section),
             ", not with $MeshFormat, so it is not a Gmsh mesh. Save it from Gmsh in format 4.1 or 2.2; "
             "KForm runs no scripts.");
      }
      if (section[0] != '$')
        scanner_.fail("expected a section, but found ", shown(section), ". Write the mesh again.");
      scanner_.restOfLine();
      const std::string end = "$End" + section.substr(1);
      if (!readSection(section)) {
        scanner_.skipPast(end);
      } else if (scanner_.word(end.c_str()) != end) {
        scanner_.fail("the section ", section, " holds more than it announces. Write the mesh again.");
      }
    }
    partitions_.refusePart(scanner_.name());
    return builder_.finish();
  }

 private:
  /// False for a section that is not needed.
  bool readSection(const std::string& section) {
    if (section == "$MeshFormat") {
      readFormat();
    } else if (section == "$PhysicalNames") {
      readNames();
    } else if (section == "$Entities" || section == "$PartitionedEntities") {
      readEntities(section == "$PartitionedEntities");
    } else if (section == "$Nodes") {
      version_ == 2 ? readNodeList(false) : readNodeBlocks();
    } else if (section == "$ParametricNodes") {
      readNodeList(true);
    } else if (section == "$Elements") {
      version_ == 2 ? readElementList() : readElementBlocks();
    } else if (section == "$Periodic") {
      version_ == 2 ? readTwinLists() : readTwinBlocks();
    } else {
      return false;
    }
    return true;
  }

  void readFormat() {
    const double version = scanner_.real("the version");
    if (version != 4.1 && (version < 2 || version > 2.2)) {
      scanner_.fail("the format is MSH ", version,
                    ". Save the mesh in format 4.1 or 2.2: gmsh FILE -save -format msh41.");
    }
    version_ = static_cast<int>(version);
    isBinary_ = scanner_.integer("the file type", 0, 1) == 1;
    const long long width = scanner_.integer("the data size", 4, 8);
    if (!isBinary_) return;
    scanner_.restOfLine();
    if (width != 8 || scanner_.binary<std::int32_t>() != 1) {
      scanner_.fail(
          "the binary data is from a machine of another kind, or was changed as text. Save the mesh as "
          "text.");
    }
  }

  void readNames() {
    for (auto left = scanner_.integer("the number of names", 0, INT_MAX); left > 0; --left) {
      const auto dimension = static_cast<int>(scanner_.integer("a dimension", 0, 3));
      const auto tag = static_cast<int>(scanner_.integer("a tag", INT_MIN, INT_MAX));
      const auto line = scanner_.restOfLine();
      const auto open = line.find('"');
      if (open != line.rfind('"'))
        builder_.nameTag(dimension, tag, std::string(line.substr(open + 1, line.rfind('"') - open - 1)));
    }
  }

  void readEntities(bool arePartitioned) {
    if (arePartitioned) {
      partitions_.count = size("the number of partitions");
      for (auto left = count("ghost entities"); left > 0; --left) {
        ghostEntities_.insert(integer("a ghost entity"));
        integer("its partition");
      }
    }
    const std::array<long long, 4> counts = {count("points"), count("curves"), count("surfaces"),
                                             count("volumes")};
    for (int dimension = 0; dimension <= 3; ++dimension) {
      for (auto left = counts[dimension]; left > 0; --left) readEntity(dimension, arePartitioned);
    }
  }

  void readEntity(int dimension, bool isPartitioned) {
    const int tag = integer("an entity's tag");
    const int parentDimension = isPartitioned ? integer("a dimension") : dimension;
    const int parent = isPartitioned ? integer("an entity's tag") : tag;
    if (isPartitioned) partitionsOfEntities_[{dimension, tag}] = integers("partitions");
    for (int bound = 0; bound < (dimension == 0 ? 3 : 6); ++bound) skipReal();
    auto physicalTags = integers("physical tags");
    for (int& physical : physicalTags) physical = physical == INT_MIN ? 0 : std::abs(physical);
    if (dimension > 0) integers("bounding entities");
    // The interface between two partitions is no part of the geometry.
    groups_[{dimension, tag}] = parentDimension == dimension ? builder_.group(physicalTags, parent) : -1;
  }

  void readNodeList(bool areParametric) {
    for (auto left = listLength("nodes"); left > 0; --left) {
      const int id = integer("a node's number");
      builder_.addNode(id, point());
      if (!areParametric) continue;
      const int dimension = integer("a dimension");
      integer("an entity's tag");
      for (int p = 0; p < dimension && dimension < 3; ++p) skipReal();
    }
  }

  void readNodeBlocks() {
    for (auto blocks = blockCount(); blocks > 0; --blocks) {
      const int dimension = integer("a dimension");
      integer("an entity's tag");
      const int parameters = integer("the parametric flag") != 0 ? dimension : 0;
      std::vector<long long> ids(count("nodes"));
      for (auto& id : ids) id = size("a node's number");
      for (const auto id : ids) {
        builder_.addNode(id, point());
        for (int p = 0; p < parameters; ++p) skipReal();
      }
    }
  }

  /// In binary, elements come in runs that share a header.
  void readElementList() {
    for (auto left = listLength("elements"); left > 0;) {
      if (!isBinary_) integer("an element's number");
      const ElementType type = elementType();
      int run = isBinary_ ? integer("the number of elements") : 1;
      const int tagCount = integer("the number of tags");
      if (run < 1 || run > left)
        scanner_.fail("a block of ", run, " elements does not fit their number. Write the mesh again.");
      for (left -= run; run > 0; --run) {
        if (isBinary_) integer("an element's number");
        std::array<int, 3> tags = {};
        std::vector<int> owners;  // They follow their number, which is the third tag.
        for (int t = 0; t < tagCount; ++t) (t < 3 ? tags[t] : owners.emplace_back()) = integer("a tag");
        partitions_.note(referenceCell(type.shape).dimension, owners);
        readElement(type, builder_.group(std::vector<int>(tags[0] == 0 ? 0 : 1, tags[0]), tags[1]));
      }
    }
  }

  void readElementBlocks() {
    for (auto blocks = blockCount(); blocks > 0; --blocks) {
      const int dimension = integer("a dimension");
      const int tag = integer("an entity's tag");
      const ElementType type = elementType();
      const auto known = groups_.find({dimension, tag});
      const int group = known == groups_.end() ? builder_.group({}, tag) : known->second;
      const long long elements = count("elements");
      const bool isGhost = known == groups_.end() && ghostEntities_.count(tag) > 0;
      if (elements > 0 && !isGhost)
        partitions_.note(referenceCell(type.shape).dimension, partitionsOfEntities_[{dimension, tag}]);
      for (auto left = elements; left > 0; --left) {
        size("an element's number");
        readElement(type, group);
      }
    }
  }

  /// Version 2 has them as text, also in a binary file.
  void readTwinLists() {
    for (auto links = listLength("periodic links"); links > 0; --links) {
      for (int word = 0; word < 3; ++word) scanner_.word("an entity");
      if (Scanner ahead = scanner_; ahead.word("a count") == "Affine") {
        scanner_.word("Affine");
        scanner_.restOfLine();
      }
      for (auto left = scanner_.integer("the number of nodes", 0, INT_MAX); left > 0; --left) {
        const long long node = scanner_.integer("a node's number", 0, INT_MAX);
        builder_.join(node, scanner_.integer("a node's number", 0, INT_MAX));
      }
    }
  }

  void readTwinBlocks() {
    for (auto links = count("periodic links"); links > 0; --links) {
      for (int word = 0; word < 3; ++word) integer("an entity");
      for (auto left = count("coefficients"); left > 0; --left) skipReal();
      for (auto left = count("nodes"); left > 0; --left) {
        const long long node = size("a node's number");
        builder_.join(node, size("a node's number"));
      }
    }
  }

  void readElement(const ElementType& type, int group) {
    nodes_.resize(type.nodes);
    for (auto& node : nodes_) node = version_ == 2 ? integer("a node's number") : size("a node's number");
    if (group >= 0) builder_.addElement(type.shape, nodes_, group);
  }

  ElementType elementType() {
    const int number = integer("an element type");
    const auto found = elementTypes().find(number);
    if (found == elementTypes().end()) {
      scanner_.fail("KForm does not know Gmsh's element type ", number,
                    ". Mesh with triangles, quadrilaterals, tetrahedra, hexahedra, prisms or pyramids, of "
                    "order 6 at most.");
    }
    return found->second;
  }

  /// Version 2 gives the length of a list as text, also in a binary file.
  long long listLength(const char* items) {
    const long long length = scanner_.integer("the length of a list", 0, INT_MAX);
    scanner_.restOfLine();
    scanner_.expectRoom(length, 8, items);
    return length;
  }

  long long blockCount() {
    const long long blocks = count("blocks");
    for (int total = 0; total < 3; ++total) size("a total");
    return blocks;
  }

  int integer(const char* what) {
    return isBinary_ ? scanner_.binary<std::int32_t>()
                     : static_cast<int>(scanner_.integer(what, INT_MIN, INT_MAX));
  }

  long long size(const char* what) {
    return isBinary_ ? scanner_.binary<std::int64_t>() : scanner_.integer(what, 0, LLONG_MAX);
  }

  long long count(const char* items) {
    const long long number = size("a count");
    scanner_.expectRoom(number, 2, items);
    return number;
  }

  std::vector<int> integers(const char* items) {
    std::vector<int> values(count(items));
    for (int& value : values) value = integer("a tag");
    return values;
  }

  void skipReal() {
    isBinary_ ? static_cast<void>(scanner_.binary<double>()) : static_cast<void>(scanner_.word("a number"));
  }

  Point point() {
    Point result;
    for (double& x : result.x) {
      x = isBinary_ ? scanner_.binary<double>() : scanner_.real("a coordinate");
      if (!std::isfinite(x)) scanner_.fail("a coordinate is not finite. Write the mesh again.");
    }
    return result;
  }

  Scanner scanner_;
  MeshBuilder builder_;
  int version_ = 0;
  bool isBinary_ = false;
  std::map<std::pair<int, int>, int> groups_;  // By an entity's dimension and tag.
  std::map<std::pair<int, int>, std::vector<int>> partitionsOfEntities_;
  std::set<int> ghostEntities_;
  GmshPartitions partitions_;
  std::vector<long long> nodes_;
};

}  // namespace

Mesh parseGmsh(const std::string& name, std::string_view contents) {
  return GmshParser(name, contents).parse();
}

}  // namespace KForm::Details
