#include "mesh/KForm_SurfaceFormats.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <utility>

#include "io/KForm_Scanner.hpp"
#include "mesh/KForm_MeshBuilder.hpp"

namespace KForm::Details {
namespace {

class Surface {
 public:
  explicit Surface(const std::string& name) : name_(name), builder_(name), group_(builder_.group({1}, 1)) {}

  long long nodes() const { return nodes_; }

  void addNode(const Point& point) {
    if (!std::isfinite(point[0] + point[1] + point[2]))
      fail(name_, " has a coordinate that is not finite. Export the surface again.");
    builder_.addNode(nodes_++, point);
  }

  /// A polygon that has collapsed to a line is left out.
  void addPolygon(std::vector<long long> corners) {
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    if (corners.size() > 1 && corners.front() == corners.back()) corners.pop_back();
    if (corners.size() == 4) return builder_.addElement(Shape::Quadrilateral, corners, group_);
    for (std::size_t c = 2; c < corners.size(); ++c)
      builder_.addElement(Shape::Triangle, {corners[0], corners[c - 1], corners[c]}, group_);
  }

  Mesh finish() { return builder_.finish(); }

 private:
  std::string name_;
  MeshBuilder builder_;
  int group_;
  long long nodes_ = 0;
};

Point pointOnLine(Scanner& scanner) {
  Point point;
  for (int axis = 0; axis < 3 && (axis < 2 || !scanner.atEndOfLine()); ++axis) {
    if (axis == 1) scanner.expectMore("the y coordinate");
    point[axis] = scanner.real("a coordinate");
  }
  scanner.restOfLine();
  return point;
}

Mesh parseObj(const std::string& name, std::string_view contents) {
  Scanner scanner(name, contents, "#");
  Surface surface(name);
  std::vector<std::vector<long long>> faces;
  while (!scanner.atEnd()) {
    const auto keyword = scanner.word("a keyword");
    if (keyword == "v") {
      surface.addNode(pointOnLine(scanner));
      continue;
    }
    if (keyword == "f") faces.emplace_back();
    while (keyword == "f" && !scanner.atEndOfLine()) {
      const auto corner = scanner.word("a corner");
      const auto index = toInteger(corner.substr(0, corner.find('/')));
      if (!index || *index == 0)
        scanner.fail(shown(corner), " is not a vertex's number. Export the surface again.");
      faces.back().push_back(*index < 0 ? surface.nodes() + *index : *index - 1);
    }
    if (keyword == "f" && faces.back().size() < 3)
      scanner.fail("the face has fewer than three corners. Export the surface again.");
    scanner.restOfLine();
  }
  for (const auto& face : faces) surface.addPolygon(face);
  return surface.finish();
}

Mesh parseOff(const std::string& name, std::string_view contents) {
  Scanner scanner(name, contents, "#");
  Surface surface(name);
  scanner.word("the header");
  const long long nodes = scanner.integer("the number of vertices", 0, INT_MAX);
  const long long faces = scanner.integer("the number of faces", 0, INT_MAX);
  scanner.restOfLine();
  scanner.expectRoom(nodes + faces, 4, "vertices and faces");
  while (surface.nodes() < nodes) surface.addNode(pointOnLine(scanner));
  for (long long f = 0; f < faces; ++f) {
    std::vector<long long> corners(scanner.integer("the number of corners", 0, 1000));
    for (auto& corner : corners) {
      scanner.expectMore("a corner");
      corner = scanner.integer("a corner", 0, nodes - 1);
    }
    scanner.restOfLine();
    surface.addPolygon(corners);
  }
  if (!scanner.atEnd()) scanner.fail("there are more lines than the header promises. Correct its counts.");
  return surface.finish();
}

bool isBinaryStl(std::string_view contents) {
  std::uint32_t triangles = 0;
  if (contents.size() >= 84) std::memcpy(&triangles, contents.data() + 80, 4);
  return contents.size() == 84 + std::size_t{50} * triangles;
}

/// STL repeats a vertex in each of its triangles. Equal coordinates make it one again.
Mesh parseStl(const std::string& name, std::string_view contents) {
  const bool isBinary = isBinaryStl(contents);
  Scanner scanner(name, contents.substr(isBinary ? 84 : 0));
  Surface surface(name);
  std::map<std::array<double, 3>, long long> known;
  std::vector<long long> corners;
  const auto addCorner = [&](const Point& point) {
    const auto [entry, isNew] = known.try_emplace(point.x, surface.nodes());
    if (isNew || std::isnan(point[0] + point[1] + point[2])) surface.addNode(point);
    corners.push_back(entry->second);
  };
  while (isBinary && scanner.remaining() > 0) {
    const auto numbers = scanner.binary<std::array<float, 12>>();
    scanner.binary<std::uint16_t>();
    for (int c = 3; c < 12; c += 3) addCorner({{numbers[c], numbers[c + 1], numbers[c + 2]}});
    surface.addPolygon(std::exchange(corners, {}));
  }
  for (std::string keyword; !isBinary && (keyword != "endsolid" || !scanner.atEnd());) {
    keyword = lowerCase(std::string(scanner.word("\"endsolid\"")));
    if (keyword == "vertex") addCorner(pointOnLine(scanner));
    if (keyword == "endloop") surface.addPolygon(std::exchange(corners, {}));
    if (keyword == "solid" || keyword == "endsolid") scanner.restOfLine();
  }
  return surface.finish();
}

class PlyParser {
 public:
  PlyParser(const std::string& name, std::string_view contents) : scanner_(name, contents), surface_(name) {}

  Mesh parse() {
    for (std::string_view keyword; keyword != "end_header"; scanner_.restOfLine()) {
      keyword = scanner_.word("\"end_header\"");
      if (keyword == "format") format_ = scanner_.word("the format");
      if (keyword == "element")
        elements_.push_back({scanner_.word("a name"), scanner_.integer("a count", 0, INT_MAX), {}});
      if (keyword != "property" || elements_.empty()) continue;
      Property property{"", scanner_.word("a type"), ""};
      if (property.type == "list") property = {scanner_.word("a type"), scanner_.word("a type"), ""};
      property.name = scanner_.word("a name");
      elements_.back().properties.push_back(property);
    }
    for (const Element& element : elements_) {
      for (long long i = 0; i < element.count && !element.properties.empty(); ++i) readItem(element);
    }
    for (const auto& face : faces_) surface_.addPolygon(face);
    return surface_.finish();
  }

 private:
  struct Property {
    std::string_view countType;  ///< Empty unless it is a list.
    std::string_view type;
    std::string_view name;
  };
  struct Element {
    std::string_view name;
    long long count;
    std::vector<Property> properties;
  };

  void readItem(const Element& element) {
    Point point;
    for (const Property& property : element.properties) {
      if (property.countType.empty()) {
        const double value = number(property.type);
        if (property.name.size() == 1 && property.name[0] >= 'x' && property.name[0] <= 'z')
          point[property.name[0] - 'x'] = value;
        continue;
      }
      std::vector<long long> list;
      for (auto left = whole(property.countType); left > 0; --left) list.push_back(whole(property.type));
      if (property.name.substr(0, 10) != "vertex_ind") continue;
      if (element.name == "face") faces_.push_back(list);
      if (element.name == "tristrips") addStrips(list);
    }
    if (element.name == "vertex") surface_.addNode(point);
  }

  /// Each vertex makes a triangle with the two before it, and -1 begins another strip.
  void addStrips(const std::vector<long long>& list) {
    for (std::size_t v = 0, first = 0; v < list.size(); ++v) {
      if (list[v] < 0 || list[v] == INT_MAX) first = v + 1;
      if (v < first + 2) continue;
      const std::size_t odd = (v - first) % 2;
      faces_.push_back({list[v - 2 + odd], list[v - 1 - odd], list[v]});
    }
  }

  long long whole(std::string_view type) {
    return std::llround(std::fmax(-1, std::fmin(number(type), INT_MAX)));
  }

  template <class T>
  double binary() {
    auto bytes = scanner_.binary<std::array<char, sizeof(T)>>();
    if (format_ == "binary_big_endian") std::reverse(bytes.begin(), bytes.end());
    T value;
    std::memcpy(&value, bytes.data(), sizeof(T));
    return value;
  }

  double number(std::string_view type) {
    if (format_ == "ascii") return scanner_.real("a property");
    if (type == "float" || type == "float32") return binary<float>();
    if (type == "double" || type == "float64") return binary<double>();
    if (type == "char" || type == "int8") return binary<std::int8_t>();
    if (type == "uchar" || type == "uint8") return binary<std::uint8_t>();
    if (type == "short" || type == "int16") return binary<std::int16_t>();
    if (type == "ushort" || type == "uint16") return binary<std::uint16_t>();
    if (type == "int" || type == "int32") return binary<std::int32_t>();
    if (type != "uint" && type != "uint32")
      scanner_.fail("PLY has no type ", shown(type), ". Export the surface again.");
    return binary<std::uint32_t>();
  }

  Scanner scanner_;
  Surface surface_;
  std::string_view format_ = "ascii";
  std::vector<Element> elements_;
  std::vector<std::vector<long long>> faces_;
};

}  // namespace

std::optional<Mesh> parseSurface(const std::string& name, std::string_view contents) {
  if (isBinaryStl(contents)) return parseStl(name, contents);
  Scanner scanner(name, contents, "#");
  const std::string first = scanner.atEnd() ? "" : lowerCase(std::string(scanner.word("")));
  const auto isAmong = [&](std::initializer_list<const char*> words) {
    return std::count(words.begin(), words.end(), first) > 0;
  };
  if (first == "ply") return PlyParser(name, contents).parse();
  if (first == "solid") return parseStl(name, contents);
  if (isAmong({"off", "coff", "noff", "cnoff", "stoff"})) return parseOff(name, contents);
  if (isAmong({"v", "vn", "vt", "o", "g", "s", "mtllib", "usemtl"})) return parseObj(name, contents);
  return std::nullopt;
}

}  // namespace KForm::Details
